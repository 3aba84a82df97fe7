% Sudoku. Put your own grid in puzzle/1, with _ for an empty cell.
%
%     fidelog examples/sudoku.pl -g main -t halt

:- use_module(library(clpfd)).

puzzle([[_,_,_, _,_,_, _,1,_],
        [4,_,_, _,_,_, _,_,_],
        [_,2,_, _,_,_, _,_,_],

        [_,_,_, _,5,_, 4,_,7],
        [_,_,8, _,_,_, 3,_,_],
        [_,_,1, _,9,_, _,_,_],

        [3,_,_, 4,_,_, 2,_,_],
        [_,5,_, 1,_,_, _,_,_],
        [_,_,_, 8,_,6, _,_,_]]).

main :-
    puzzle(Rows),
    solve(Rows),
    forall(member(Row, Rows), format("~d ~d ~d  ~d ~d ~d  ~d ~d ~d~n", Row)).

solve(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    maplist(all_distinct, Rows),
    maplist(all_distinct, Columns),
    maplist(all_distinct, Boxes),
    labeling([ff], Cells).

boxes(Rows, Boxes) :-
    threes(Rows, Bands),
    maplist(band_boxes, Bands, Nested),
    append(Nested, Boxes).

band_boxes(Band, Boxes) :-
    transpose(Band, Columns),
    threes(Columns, Groups),
    maplist(append, Groups, Boxes).

threes([], []).
threes([A,B,C|Rest], [[A,B,C]|Groups]) :- threes(Rest, Groups).
