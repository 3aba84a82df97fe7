% A closed knight's tour: each square's variable is the square visited next, and
% circuit/1 makes them one loop.
%
%     fidelog examples/knights_tour.pl -g main -t halt
%     fidelog examples/knights_tour.pl -g "show_tour(8)" -t halt

:- use_module(library(clpfd)).

main :- show_tour(6).

show_tour(Size) :-
    tour(Size, Nexts),
    visits(Nexts, 1, Order),
    forall(between(1, Size, Row),
           ( forall(( square(Size, Row, _, Square), nth1(Move, Order, Square) ),
                    format("~|~t~d~4+", [Move])),
             nl )).

square(Size, Row, Column, Square) :-
    between(1, Size, Row),
    between(1, Size, Column),
    Square is (Row - 1) * Size + Column.

tour(Size, Nexts) :-
    findall(Moves, ( square(Size, Row, Column, _), moves(Size, Row, Column, Moves) ), Options),
    maplist(one_of, Options, Nexts),
    circuit(Nexts),
    fewest_moves_first(Options, Nexts, Ordered),
    label(Ordered).

moves(Size, Row, Column, Squares) :-
    findall(Square,
            ( square(Size, R, C, Square), abs((R - Row) * (C - Column)) =:= 2 ),
            Squares).

one_of([First|Others], Next) :-
    foldl(or_value, Others, First, Domain),
    Next in Domain.

or_value(Value, Domain, Domain \/ Value).

% Corners and edges are the hard part, so they are decided first.
fewest_moves_first(Options, Nexts, Ordered) :-
    maplist(length, Options, Counts),
    pairs_keys_values(Pairs, Counts, Nexts),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered).

visits(Nexts, Square, [Square|Later]) :-
    nth1(Square, Nexts, Next),
    ( Next =:= 1 -> Later = [] ; visits(Nexts, Next, Later) ).
