/* List predicates. Each enumerates in SWI-Prolog's order and leaves no choice
   point after the last element. memberchk/2, numlist/3, sum_list/2 and
   list_to_set/2 are native. */

:- module(lists,
          [ append/2, append/3, clumped/2, delete/3, flatten/2, intersection/3,
            is_set/1, last/2, max_list/2, max_member/2, max_member/3, member/2,
            min_list/2, min_member/2, min_member/3, nextto/3, nth0/3, nth0/4,
            nth1/3, nth1/4, permutation/2, prefix/2, proper_length/2, reverse/2,
            same_length/2, select/3, select/4, selectchk/3, selectchk/4,
            subset/2, subtract/3, union/3
          ]).

:- meta_predicate max_member(2, -, +), min_member(2, -, +).

%!  member(?Element, ?List) is nondet.
%   Element is in List.
member(X, [Y|Ys]) :- member_(Ys, X, Y).

member_(_, X, X).
member_([Y|Ys], X, _) :- member_(Ys, X, Y).

%!  append(?Front, ?Back, ?Whole) is nondet.
%   Whole is Front followed by Back.
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

%!  append(+Lists, ?Whole) is nondet.
%   Whole is the lists of Lists joined in order.
append(Lists, Whole) :-
    proper(Lists),
    append_all(Lists, Whole).

append_all([], []).
append_all([Xs|Xss], Whole) :-
    append(Xs, Rest, Whole),
    append_all(Xss, Rest).

% Loads library(error) only when there is an error to report.
proper(List) :- ( is_list(List) -> true ; must_be(list, List) ).

%!  prefix(?Front, ?Whole) is nondet.
%   Whole starts with Front.
prefix(Front, Whole) :- append(Front, _, Whole).

%!  select(?Element, ?List, ?Rest) is nondet.
%   Rest is List without one occurrence of Element.
select(X, [Y|Ys], Rest) :- select_(Ys, Y, X, Rest).

select_(Ys, X, X, Ys).
select_([Z|Zs], Y, X, [Y|Rest]) :- select_(Zs, Z, X, Rest).

%!  selectchk(?Element, ?List, ?Rest) is semidet.
%   Rest is List without the first element that unifies with Element.
selectchk(X, List, Rest) :-
    select(X, List, Rest0),
    !,
    Rest = Rest0.

%!  select(?Old, ?OldList, ?New, ?NewList) is nondet.
%   NewList is OldList with one occurrence of Old replaced by New.
select(Old, Olds, New, News) :- replace(Olds, Old, New, News).

replace([Old|Xs], Old, New, [New|Xs]).
replace([X|Xs], Old, New, [X|Ys]) :- replace(Xs, Old, New, Ys).

%!  selectchk(?Old, ?OldList, ?New, ?NewList) is semidet.
%   The first answer of select/4.
selectchk(Old, Olds, New, News) :- replace(Olds, Old, New, News), !.

%!  nextto(?X, ?Y, ?List) is nondet.
%   Y comes right after X in List.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

%!  delete(+List, @Element, -Rest) is det.
%   Rest is List without all the elements that unify with Element.
delete([], _, []).
delete([X|Xs], Unwanted, Rest) :-
    (   X \= Unwanted
    ->  Rest = [X|Rest1],
        delete(Xs, Unwanted, Rest1)
    ;   delete(Xs, Unwanted, Rest)
    ).

%!  nth0(?Index, ?List, ?Element) is nondet.
%   Element is at position Index of List, counting from 0.
nth0(Index, List, X) :-
    (   integer(Index)
    ->  Index >= 0,
        '$seek_list'(Index, List, Left, Rest),
        element_after(Left, Rest, X)
    ;   positions(List, 0, Index, X)
    ).

%!  nth1(?Index, ?List, ?Element) is nondet.
%   Element is at position Index of List, counting from 1.
nth1(Index, List, X) :-
    (   integer(Index)
    ->  Index >= 1,
        Skip is Index - 1,
        '$seek_list'(Skip, List, Left, Rest),
        element_after(Left, Rest, X)
    ;   positions(List, 1, Index, X)
    ).

% Extends a partial list as far as needed.
element_after(Skip, [Y|Ys], X) :-
    (   Skip =:= 0
    ->  X = Y
    ;   Skip1 is Skip - 1,
        element_after(Skip1, Ys, X)
    ).

positions(List, Base, Index, X) :-
    (   var(Index)
    ->  List = [Y|Ys],
        positions(Ys, Y, X, Base, Index)
    ;   type_error(integer, Index)
    ).

positions(_, X, X, Index, Index).
positions([Y|Ys], _, X, Here, Index) :-
    Next is Here + 1,
    positions(Ys, Y, X, Next, Index).

%!  nth0(?Index, ?List, ?Element, ?Rest) is nondet.
%   As nth0/3, and Rest is List without that element.
nth0(Index, List, X, Rest) :-
    (   var(Index)
    ->  take_any(List, 0, Index, X, Rest)
    ;   integer(Index), Index >= 0
    ->  take_at(Index, List, X, Rest)
    ;   type_error(nonneg, Index)
    ).

%!  nth1(?Index, ?List, ?Element, ?Rest) is nondet.
%   As nth1/3, and Rest is List without that element.
nth1(Index, List, X, Rest) :-
    (   var(Index)
    ->  take_any(List, 1, Index, X, Rest)
    ;   integer(Index), Index >= 1
    ->  Skip is Index - 1,
        take_at(Skip, List, X, Rest)
    ;   type_error(positive_integer, Index)
    ).

take_any([X|Rest], Index, Index, X, Rest).
take_any([Y|Ys], Here, Index, X, [Y|Rest]) :-
    Next is Here + 1,
    take_any(Ys, Next, Index, X, Rest).

take_at(Skip, [Y|Ys], X, Rest) :-
    (   Skip =:= 0
    ->  X = Y,
        Rest = Ys
    ;   Rest = [Y|Rest1],
        Skip1 is Skip - 1,
        take_at(Skip1, Ys, X, Rest1)
    ).

%!  last(?List, ?Last) is nondet.
%   Last is the final element of List.
last(List, Last) :-
    '$skip_list'(Cells, List, _),
    Skip is max(0, Cells - 1),
    '$seek_list'(Skip, List, _, [X|Xs]),
    last_(Xs, X, Last).

last_([], Last, Last).
last_([X|Xs], _, Last) :- last_(Xs, X, Last).

%!  proper_length(@List, -Length) is semidet.
%   List is a proper list of Length elements.
proper_length(List, Length) :-
    '$skip_list'(Cells, List, Tail),
    Tail == [],
    Length = Cells.

%!  same_length(?List1, ?List2) is nondet.
%   The two lists have equally many elements.
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

%!  reverse(?List, ?Reversed) is nondet.
%   Reversed has the elements of List in the opposite order.
reverse(Xs, Ys) :-
    (   is_list(Xs)
    ->  true
    ;   same_length(Ys, Xs)
    ),
    reverse_onto(Xs, [], Ys).

reverse_onto([], Ys, Ys).
reverse_onto([X|Xs], Seen, Ys) :- reverse_onto(Xs, [X|Seen], Ys).

%!  permutation(?List, ?Permuted) is nondet.
%   Permuted has the elements of List in some order.
permutation(Xs, Ys) :-
    open_or_proper(Xs),
    open_or_proper(Ys),
    same_length(Xs, Ys),
    permute(Xs, Ys).

open_or_proper(List) :-
    '$skip_list'(_, List, Tail),
    (   ( var(Tail) ; Tail == [] )
    ->  true
    ;   type_error(list, List)
    ).

permute([], []).
permute([X|Xs], [Y|Ys]) :-
    select_(Xs, X, Y, Rest),
    permute(Rest, Ys).

%!  flatten(+Nested, -Flat) is det.
%   Flat has the non-list leaves of Nested, left to right.
flatten(Nested, Flat) :-
    leaves(Nested, Leaves, []),
    Flat = Leaves.

leaves(Term, Leaves, Tail) :-
    (   var(Term)
    ->  Leaves = [Term|Tail]
    ;   Term = [X|Xs]
    ->  (   var(X)
        ->  Leaves = [X|Middle]
        ;   leaves(X, Leaves, Middle)
        ),
        leaves(Xs, Middle, Tail)
    ;   Term == []
    ->  Leaves = Tail
    ;   Leaves = [Term|Tail]
    ).

%!  clumped(+Items, -Runs) is det.
%   Runs has an Item-Count pair for each run of identical items.
clumped([], []).
clumped([X|Xs], [X-Count|Runs]) :-
    run_length(Xs, X, 1, Count, Rest),
    clumped(Rest, Runs).

run_length(Items, X, Count0, Count, Rest) :-
    (   Items = [Y|Ys], X == Y
    ->  Count1 is Count0 + 1,
        run_length(Ys, X, Count1, Count, Rest)
    ;   Count = Count0,
        Rest = Items
    ).

%!  max_member(-Max, +List) is semidet.
%   Max is the last element of List in the standard order.
max_member(Max, List) :-
    proper(List),
    List = [X|Xs],
    extreme(Xs, >, X, Max).

%!  min_member(-Min, +List) is semidet.
%   Min is the first element of List in the standard order.
min_member(Min, List) :-
    proper(List),
    List = [X|Xs],
    extreme(Xs, <, X, Min).

extreme([], _, Best, Best).
extreme([X|Xs], Better, Best0, Best) :-
    compare(Order, X, Best0),
    (   Order == Better
    ->  extreme(Xs, Better, X, Best)
    ;   extreme(Xs, Better, Best0, Best)
    ).

%!  max_member(:AtMost, -Max, +List) is semidet.
%   Max is the greatest element of List under the order AtMost.
max_member(AtMost, Max, List) :-
    proper(List),
    List = [X|Xs],
    foldl(greater(AtMost), Xs, X, Max).

greater(AtMost, X, Max0, Max) :- ( call(AtMost, X, Max0) -> Max = Max0 ; Max = X ).

%!  min_member(:AtMost, -Min, +List) is semidet.
%   Min is the least element of List under the order AtMost.
min_member(AtMost, Min, List) :-
    proper(List),
    List = [X|Xs],
    foldl(lesser(AtMost), Xs, X, Min).

lesser(AtMost, X, Min0, Min) :- ( call(AtMost, Min0, X) -> Min = Min0 ; Min = X ).

%!  max_list(+Numbers, -Max) is semidet.
%   Max is the largest of Numbers.
max_list(Numbers, Max) :-
    proper(Numbers),
    Numbers = [X|Xs],
    largest(Xs, X, Max).

largest([], Max, Max).
largest([X|Xs], Max0, Max) :-
    Max1 is max(Max0, X),
    largest(Xs, Max1, Max).

%!  min_list(+Numbers, -Min) is semidet.
%   Min is the smallest of Numbers.
min_list(Numbers, Min) :-
    proper(Numbers),
    Numbers = [X|Xs],
    smallest(Xs, X, Min).

smallest([], Min, Min).
smallest([X|Xs], Min0, Min) :-
    Min1 is min(Min0, X),
    smallest(Xs, Min1, Min).

%!  is_set(@Term) is semidet.
%   Term is a proper list with no two identical elements.
is_set(List) :-
    proper_length(List, Length),
    sort(List, Sorted),
    length(Sorted, Length).

%!  intersection(+List1, +List2, -Common) is det.
%   Common has the elements of List1 that unify with one of List2.
intersection(Xs, Ys, Common) :-
    proper(Xs),
    present(Xs, Ys, Common).

present([], _, []).
present([X|Xs], Ys, Common) :-
    (   memberchk(X, Ys)
    ->  Common = [X|Rest]
    ;   Common = Rest
    ),
    present(Xs, Ys, Rest).

%!  subtract(+List, +Unwanted, -Rest) is det.
%   Rest has the elements of List that unify with none of Unwanted.
subtract(Xs, Ys, Rest) :-
    proper(Xs),
    absent(Xs, Ys, Rest, []).

%!  union(+List1, +List2, -Union) is det.
%   Union is the elements of List1 that are not in List2, followed by List2.
union(Xs, Ys, Union) :-
    proper(Xs),
    absent(Xs, Ys, Union, Ys).

absent([], _, Tail, Tail).
absent([X|Xs], Ys, Absent, Tail) :-
    (   memberchk(X, Ys)
    ->  Absent = Rest
    ;   Absent = [X|Rest]
    ),
    absent(Xs, Ys, Rest, Tail).

%!  subset(+Part, +Whole) is semidet.
%   Every element of Part unifies with one of Whole.
subset(Xs, Ys) :-
    proper(Xs),
    all_present(Xs, Ys).

all_present([], _).
all_present([X|Xs], Ys) :-
    memberchk(X, Ys),
    all_present(Xs, Ys).
