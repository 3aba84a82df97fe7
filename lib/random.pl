/* Random numbers, elements and orders, drawn from the generator that set_random/1
   seeds. */

:- module(random,
          [ getrand/1, maybe/0, maybe/1, maybe/2, random/1, random/3,
            random_between/3, random_member/2, random_numlist/4, random_perm2/4,
            random_permutation/2, random_select/3, random_subseq/3, randseq/3,
            randset/3, setrand/1
          ]).

%!  random(-Float) is det.
%   Float is uniform between 0 and 1, both excluded.
random(X) :- X is random_float.

%!  random_between(+Low, +High, -Integer) is semidet.
%   Integer is uniform in Low..High; fails if that is empty.
random_between(Low, High, X) :-
    (   integer(Low), integer(High)
    ->  Low =< High,
        X is Low + random(High - Low + 1)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

%!  random(+Low, +High, -Number) is det.
%   Number is uniform from Low to below High, and an integer if both are.
random(Low, High, X) :-
    (   integer(Low), integer(High)
    ->  Size is High - Low,
        ( Size >= 1 -> X is Low + random(Size) ; domain_error(not_less_than_one, Size) )
    ;   must_be(number, Low),
        must_be(number, High),
        X is Low + (High - Low) * random_float
    ).

%!  getrand(-State) is det.
%   State is the state of the generator.
getrand(State) :- random_property(state(State)).

%!  setrand(+State) is det.
%   Returns the generator to a State from getrand/1.
setrand(State) :- set_random(state(State)).

%!  maybe is semidet.
%   Succeeds half of the time.
maybe :- random(2) =:= 0.

%!  maybe(+Probability) is semidet.
%   Succeeds with this Probability.
maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

%!  maybe(+K, +N) is semidet.
%   Succeeds K times in N.
maybe(K, N) :-
    must_be(nonneg, K),
    must_be(nonneg, N),
    ( K =< N -> random(N) < K ; domain_error(not_less_than_zero, N - K) ).

%!  random_perm2(?A, ?B, ?X, ?Y) is semidet.
%   X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

%!  random_member(-Element, +List) is semidet.
%   Element is a random element of List.
random_member(X, List) :-
    random_index(List, 0, Index),
    nth0(Index, List, X).

random_index(List, Extra, Index) :-
    ( is_list(List) -> true ; must_be(list, List) ),
    length(List, Length),
    Length + Extra > 0,
    Index is random(Length + Extra).

%!  random_select(?Element, ?List, ?Rest) is semidet.
%   Takes a random Element out of List, or puts it into Rest at a random place.
random_select(X, List, Rest) :-
    ( is_list(List) -> random_index(List, 0, Index) ; random_index(Rest, 1, Index) ),
    nth0(Index, List, X, Rest).

%!  random_permutation(?List, ?Permuted) is det.
%   Each list has the elements of the other in a random order.
random_permutation(Xs, Ys) :-
    (   is_list(Xs) -> shuffle(Xs, Ys)
    ;   is_list(Ys) -> shuffle(Ys, Xs)
    ;   must_be(list_or_partial_list, Ys),
        must_be(list, Xs)
    ).

shuffle(Xs, Ys) :-
    with_random_keys(Xs, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ys).

with_random_keys([], []).
with_random_keys([X|Xs], [Key-X|Pairs]) :-
    Key is random_float,
    with_random_keys(Xs, Pairs).

%!  random_subseq(?List, ?Chosen, ?Rest) is semidet.
%   Splits List at random, or interleaves Chosen and Rest at random.
random_subseq(List, Chosen, Rest) :-
    (   is_list(List)
    ->  partition(heads, List, Chosen, Rest)
    ;   must_be(list, Chosen),
        must_be(list, Rest),
        length(Chosen, Left),
        length(Rest, Right),
        interleave(Left, Right, Chosen, Rest, List)
    ).

heads(_) :- maybe.

interleave(Left, Right, Xs, Ys, List) :-
    (   Left + Right =:= 0
    ->  List = []
    ;   random(Left + Right) < Left
    ->  Xs = [X|Xs1], List = [X|Tail], Left1 is Left - 1,
        interleave(Left1, Right, Xs1, Ys, Tail)
    ;   Ys = [Y|Ys1], List = [Y|Tail], Right1 is Right - 1,
        interleave(Left, Right1, Xs, Ys1, Tail)
    ).

%!  random_numlist(+Probability, +Low, +High, -List) is det.
%   List has each integer of Low..High with this Probability, ascending.
random_numlist(Probability, Low, High, List) :-
    findall(X, ( between(Low, High, X), maybe(Probability) ), List).

%!  randset(+Count, +Max, -Set) is semidet.
%   Set is an ordered set of Count random integers in 1..Max.
randset(Count, Max, Set) :-
    must_be(nonneg, Count),
    Count =< Max,
    First is Max - Count + 1,
    empty_assoc(Empty),
    sample(First, Max, Empty, Drawn),
    assoc_to_keys(Drawn, Set).

% Floyd's sampling: one draw for each element, however large Max is.
sample(Top, Max, Drawn0, Drawn) :-
    (   Top > Max
    ->  Drawn = Drawn0
    ;   X is 1 + random(Top),
        ( get_assoc(X, Drawn0, _) -> New = Top ; New = X ),
        put_assoc(New, Drawn0, drawn, Drawn1),
        Next is Top + 1,
        sample(Next, Max, Drawn1, Drawn)
    ).

%!  randseq(+Count, +Max, -List) is semidet.
%   List has Count different random integers in 1..Max, in a random order.
randseq(Count, Max, List) :-
    randset(Count, Max, Set),
    shuffle(Set, List).
