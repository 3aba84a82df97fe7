% Many small problems: n Sudokus, made by renaming the digits and turning the bands of one puzzle.
:- use_module(library(clpfd)).

main :- n(N), aggregate_all(sum(Corner), ( between(1, N, I), solved(I, [[Corner|_]|_]) ), Sum), print(Sum), nl.

solved(I, Rows) :-
    puzzle(Clues0), Turn is 3 * (I mod 3), length(Front, Turn), append(Front, Back, Clues0), append(Back, Front, Clues),
    maplist(maplist(cell(I)), Clues, Rows), append(Rows, Cells), Cells ins 1..9,
    transpose(Rows, Columns), boxes(Rows, Boxes),
    maplist(all_distinct, Rows), maplist(all_distinct, Columns), maplist(all_distinct, Boxes),
    once(labeling([ff], Cells)).

cell(I, Clue, Cell) :- ( Clue =:= 0 -> true ; Cell is (Clue + I) mod 9 + 1 ).

boxes([], []).
boxes([[],[],[]|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A,B,C|R1],[D,E,F|R2],[G,H,I|R3]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :- boxes([R1,R2,R3|Rows], Boxes).

puzzle([[0,0,0,2,6,0,7,0,1], [6,8,0,0,7,0,0,9,0], [1,9,0,0,0,4,5,0,0],
        [8,2,0,1,0,0,0,4,0], [0,0,4,6,0,2,9,0,0], [0,5,0,0,0,3,0,2,8],
        [0,0,9,3,0,0,0,7,4], [0,4,0,0,5,0,0,3,6], [7,0,3,0,1,8,0,0,0]]).
