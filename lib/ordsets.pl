/* Sets as lists in the standard order of terms, without duplicates. */

:- module(ordsets,
          [ is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_del_element/3,
            ord_disjoint/2, ord_empty/1, ord_intersect/2, ord_intersect/3,
            ord_intersection/2, ord_intersection/3, ord_intersection/4,
            ord_memberchk/2, ord_selectchk/3, ord_seteq/2, ord_subset/2,
            ord_subtract/3, ord_symdiff/3, ord_union/2, ord_union/3, ord_union/4
          ]).

%!  is_ordset(@Term) is semidet.
%   Term is a proper list in strictly ascending order.
is_ordset(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    Sorted == Term.

%!  ord_empty(?Set) is semidet.
%   Set has no elements.
ord_empty([]).

%!  ord_seteq(+Set1, +Set2) is semidet.
%   The two sets have the same elements.
ord_seteq(Xs, Ys) :- Xs == Ys.

%!  list_to_ord_set(+List, -Set) is det.
%   Set has the elements of List.
list_to_ord_set(List, Set) :- sort(List, Set).

%!  ord_memberchk(@Element, +Set) is semidet.
%   Element is identical to an element of Set.
ord_memberchk(X, Set) :- '$ord_member'(X, Set).

%!  ord_add_element(+Set0, @Element, -Set) is det.
%   Set is Set0 with Element.
ord_add_element([], X, [X]).
ord_add_element([Y|Ys], X, Set) :-
    compare(Order, Y, X),
    (   Order == (<) -> Set = [Y|Rest], ord_add_element(Ys, X, Rest)
    ;   Order == (>) -> Set = [X, Y|Ys]
    ;   Set = [Y|Ys]
    ).

%!  ord_del_element(+Set0, @Element, -Set) is det.
%   Set is Set0 without Element.
ord_del_element([], _, []).
ord_del_element([Y|Ys], X, Set) :-
    compare(Order, Y, X),
    (   Order == (<) -> Set = [Y|Rest], ord_del_element(Ys, X, Rest)
    ;   Order == (>) -> Set = [Y|Ys]
    ;   Set = Ys
    ).

%!  ord_selectchk(@Element, ?Set, ?Rest) is semidet.
%   Element is in Set, and Rest has the others.
ord_selectchk(X, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(X, Set),
        ord_del_element(Set, X, Rest)
    ;   \+ ord_memberchk(X, Rest),
        ord_add_element(Rest, X, Set)
    ).

%!  ord_intersect(+Set1, +Set2) is semidet.
%   The two sets share an element.
ord_intersect([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    (   Order == (<) -> ord_intersect(Xs, [Y|Ys])
    ;   Order == (>) -> ord_intersect([X|Xs], Ys)
    ;   true
    ).

%!  ord_disjoint(+Set1, +Set2) is semidet.
%   The two sets share no element.
ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

%!  ord_intersect(+Set1, +Set2, -Common) is det.
%   Another name for ord_intersection/3.
ord_intersect(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).

%!  ord_intersection(+Sets, -Common) is semidet.
%   Common has the elements that are in all of Sets, a non-empty list.
ord_intersection([Set|Sets], Common) :- foldl(ord_intersection, Sets, Set, Common).

%!  ord_intersection(+Set1, +Set2, -Common) is det.
%   Common has the elements that are in both sets.
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Common) :- common(Ys, X, Xs, Common).

common([], _, _, []).
common([Y|Ys], X, Xs, Common) :-
    compare(Order, X, Y),
    (   Order == (<) -> common(Xs, Y, Ys, Common)
    ;   Order == (>) -> common(Ys, X, Xs, Common)
    ;   Common = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ).

%!  ord_intersection(+Set1, +Set2, -Common, -Others) is det.
%   Splits Set2 into what is also in Set1 and what is not.
ord_intersection(Xs, Ys, Common, Others) :-
    ord_intersection(Xs, Ys, Common),
    ord_subtract(Ys, Xs, Others).

%!  ord_subset(+Part, +Whole) is semidet.
%   Every element of Part is in Whole.
ord_subset([], _).
ord_subset([X|Xs], Ys) :-
    skip_past(Ys, X, Rest),
    ord_subset(Xs, Rest).

skip_past([Y|Ys], X, Rest) :-
    compare(Order, Y, X),
    ( Order == (<) -> skip_past(Ys, X, Rest) ; Order == (=), Rest = Ys ).

%!  ord_subtract(+Set, +Unwanted, -Rest) is det.
%   Rest has the elements of Set that are not in Unwanted.
ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Rest) :- difference(Ys, X, Xs, Rest).

difference([], X, Xs, [X|Xs]).
difference([Y|Ys], X, Xs, Kept) :-
    compare(Order, X, Y),
    (   Order == (<) -> Kept = [X|Rest], ord_subtract(Xs, [Y|Ys], Rest)
    ;   Order == (>) -> difference(Ys, X, Xs, Kept)
    ;   ord_subtract(Xs, Ys, Kept)
    ).

%!  ord_union(+Sets, -Union) is det.
%   Union has the elements that are in any of Sets.
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

%!  ord_union(+Set1, +Set2, -Union) is det.
%   Union has the elements that are in either set.
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- merged(Ys, X, Xs, Union).

merged([], X, Xs, [X|Xs]).
merged([Y|Ys], X, Xs, Union) :-
    compare(Order, X, Y),
    (   Order == (<) -> Union = [X|Rest], merged(Xs, Y, Ys, Rest)
    ;   Order == (>) -> Union = [Y|Rest], merged(Ys, X, Xs, Rest)
    ;   Union = [X|Rest], ord_union(Xs, Ys, Rest)
    ).

%!  ord_union(+Set1, +Set2, -Union, -New) is det.
%   As ord_union/3, and New is what Set2 adds to Set1.
ord_union(Xs, Ys, Union, New) :-
    ord_subtract(Ys, Xs, New),
    ord_union(Xs, New, Union).

%!  ord_symdiff(+Set1, +Set2, -Difference) is det.
%   Difference has the elements that are in exactly one of the sets.
ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, OnlyXs),
    ord_subtract(Ys, Xs, OnlyYs),
    ord_union(OnlyXs, OnlyYs, Difference).
