/* Calling a goal on the elements of lists. Each loop has its list first, so that
   indexing leaves no choice point. */

:- module(apply,
          [ convlist/3, exclude/3, include/3, partition/4, partition/5,
            maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7,
            maplist/8, foldl/4, foldl/5, foldl/6, foldl/7, scanl/4, scanl/5,
            scanl/6, scanl/7
          ]).

:- meta_predicate
    convlist(2, +, -), exclude(1, +, -), include(1, +, -),
    partition(1, +, -, -), partition(2, +, -, -, -),
    maplist(1, ?),
    maplist(2, ?, ?),
    maplist(3, ?, ?, ?),
    maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?),
    maplist(6, ?, ?, ?, ?, ?, ?),
    maplist(7, ?, ?, ?, ?, ?, ?, ?),
    foldl(3, ?, +, -), scanl(3, ?, +, -),
    foldl(4, ?, ?, +, -), scanl(4, ?, ?, +, -),
    foldl(5, ?, ?, ?, +, -), scanl(5, ?, ?, ?, +, -),
    foldl(6, ?, ?, ?, ?, +, -), scanl(6, ?, ?, ?, ?, +, -).

%!  maplist(:Goal, ?List) is nondet.
%   Goal holds for each element of List.
maplist(Goal, As) :- map(As, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

%!  maplist(:Goal, ?List1, ?List2) is nondet.
%   Goal holds for the elements at each position of two lists.
maplist(Goal, As, Bs) :- map(As, Bs, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

%!  maplist(:Goal, ?List1, ?List2, ?List3) is nondet.
%   Goal holds for the elements at each position of three lists.
maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

%!  maplist(:Goal, ?List1, ?List2, ?List3, ?List4) is nondet.
%   Goal holds for the elements at each position of four lists.
maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

%!  maplist(:Goal, ?List1, ?List2, ?List3, ?List4, ?List5) is nondet.
%   Goal holds for the elements at each position of five lists.
maplist(Goal, As, Bs, Cs, Ds, Es) :- map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

%!  maplist(:Goal, ?List1, ?List2, ?List3, ?List4, ?List5, ?List6) is nondet.
%   Goal holds for the elements at each position of six lists.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%!  maplist(:Goal, ?List1, ?List2, ?List3, ?List4, ?List5, ?List6, ?List7) is nondet.
%   Goal holds for the elements at each position of seven lists.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs, Gs) :- map(As, Bs, Cs, Ds, Es, Fs, Gs, Goal).

map([], [], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], [G|Gs], Goal) :-
    call(Goal, A, B, C, D, E, F, G),
    map(As, Bs, Cs, Ds, Es, Fs, Gs, Goal).

%!  foldl(:Goal, ?List, +Start, -End) is nondet.
%   Threads a value from Start to End through Goal, over one list from the left.
foldl(Goal, As, V0, V) :- fold(As, Goal, V0, V).

fold([], _, V, V).
fold([A|As], Goal, V0, V) :-
    call(Goal, A, V0, V1),
    fold(As, Goal, V1, V).

%!  foldl(:Goal, ?List1, ?List2, +Start, -End) is nondet.
%   Threads a value from Start to End through Goal, over two lists from the left.
foldl(Goal, As, Bs, V0, V) :- fold(As, Bs, Goal, V0, V).

fold([], [], _, V, V).
fold([A|As], [B|Bs], Goal, V0, V) :-
    call(Goal, A, B, V0, V1),
    fold(As, Bs, Goal, V1, V).

%!  foldl(:Goal, ?List1, ?List2, ?List3, +Start, -End) is nondet.
%   Threads a value from Start to End through Goal, over three lists from the left.
foldl(Goal, As, Bs, Cs, V0, V) :- fold(As, Bs, Cs, Goal, V0, V).

fold([], [], [], _, V, V).
fold([A|As], [B|Bs], [C|Cs], Goal, V0, V) :-
    call(Goal, A, B, C, V0, V1),
    fold(As, Bs, Cs, Goal, V1, V).

%!  foldl(:Goal, ?List1, ?List2, ?List3, ?List4, +Start, -End) is nondet.
%   Threads a value from Start to End through Goal, over four lists from the left.
foldl(Goal, As, Bs, Cs, Ds, V0, V) :- fold(As, Bs, Cs, Ds, Goal, V0, V).

fold([], [], [], [], _, V, V).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, V) :-
    call(Goal, A, B, C, D, V0, V1),
    fold(As, Bs, Cs, Ds, Goal, V1, V).

%!  scanl(:Goal, ?List, +Start, -Values) is nondet.
%   Values is Start and every value that foldl/4 goes through.
scanl(Goal, As, V0, [V0|Vs]) :- scan(As, Goal, V0, Vs).

scan([], _, _, []).
scan([A|As], Goal, V0, [V|Vs]) :-
    call(Goal, A, V0, V),
    scan(As, Goal, V, Vs).

%!  scanl(:Goal, ?List1, ?List2, +Start, -Values) is nondet.
%   Values is Start and every value that foldl/5 goes through.
scanl(Goal, As, Bs, V0, [V0|Vs]) :- scan(As, Bs, Goal, V0, Vs).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, V0, [V|Vs]) :-
    call(Goal, A, B, V0, V),
    scan(As, Bs, Goal, V, Vs).

%!  scanl(:Goal, ?List1, ?List2, ?List3, +Start, -Values) is nondet.
%   Values is Start and every value that foldl/6 goes through.
scanl(Goal, As, Bs, Cs, V0, [V0|Vs]) :- scan(As, Bs, Cs, Goal, V0, Vs).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, V0, [V|Vs]) :-
    call(Goal, A, B, C, V0, V),
    scan(As, Bs, Cs, Goal, V, Vs).

%!  scanl(:Goal, ?List1, ?List2, ?List3, ?List4, +Start, -Values) is nondet.
%   Values is Start and every value that foldl/7 goes through.
scanl(Goal, As, Bs, Cs, Ds, V0, [V0|Vs]) :- scan(As, Bs, Cs, Ds, Goal, V0, Vs).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, [V|Vs]) :-
    call(Goal, A, B, C, D, V0, V),
    scan(As, Bs, Cs, Ds, Goal, V, Vs).

%!  include(:Goal, +List, -Included) is det.
%   Included has the elements of List for which Goal succeeds.
include(Goal, Xs, Included) :- keep(Xs, Goal, Included).

keep([], _, []).
keep([X|Xs], Goal, Kept) :-
    ( call(Goal, X) -> Kept = [X|Rest] ; Kept = Rest ),
    keep(Xs, Goal, Rest).

%!  exclude(:Goal, +List, -Kept) is det.
%   Kept has the elements of List for which Goal fails.
exclude(Goal, Xs, Kept) :- drop(Xs, Goal, Kept).

drop([], _, []).
drop([X|Xs], Goal, Kept) :-
    ( call(Goal, X) -> Kept = Rest ; Kept = [X|Rest] ),
    drop(Xs, Goal, Rest).

%!  partition(:Goal, +List, -Included, -Excluded) is det.
%   Splits List by whether Goal succeeds for an element.
partition(Goal, Xs, Included, Excluded) :- split(Xs, Goal, Included, Excluded).

split([], _, [], []).
split([X|Xs], Goal, Ins, Outs) :-
    (   call(Goal, X)
    ->  Ins = [X|Ins1],
        split(Xs, Goal, Ins1, Outs)
    ;   Outs = [X|Outs1],
        split(Xs, Goal, Ins, Outs1)
    ).

%!  partition(:Goal, +List, -Less, -Equal, -Greater) is nondet.
%   Splits List by the order (<, = or >) that Goal gives for an element.
partition(Goal, Xs, Less, Equal, Greater) :- split(Xs, Goal, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Goal, Ls, Es, Gs) :-
    call(Goal, X, Order),
    (   Order == (<)
    ->  Ls = [X|Rest],
        split(Xs, Goal, Rest, Es, Gs)
    ;   Order == (=)
    ->  Es = [X|Rest],
        split(Xs, Goal, Ls, Rest, Gs)
    ;   Order == (>)
    ->  Gs = [X|Rest],
        split(Xs, Goal, Ls, Es, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%!  convlist(:Goal, +List, -Results) is det.
%   As maplist/3, but leaves out the elements for which Goal fails.
convlist(Goal, Xs, Results) :- convert(Xs, Goal, Results).

convert([], _, []).
convert([X|Xs], Goal, Results) :-
    ( call(Goal, X, Y) -> Results = [Y|Rest] ; Results = Rest ),
    convert(Xs, Goal, Rest).
