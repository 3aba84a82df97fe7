/* ECLiPSe's matrix_util: matrices as lists of rows. transpose/2 is that of CLP(FD). */

:- module(eclipse_matrix_util, [concat/2, matrix/3, matrix/4]).
:- autoloadable(false).

%!  matrix(+Height, +Width, -Rows) is det.
%   Rows is a matrix of fresh variables.
matrix(Height, Width, Rows) :-
    length(Rows, Height),
    maplist(has_length(Width), Rows).

has_length(Length, List) :- length(List, Length).

%!  matrix(+Height, +Width, -Rows, -Columns) is det.
%   Rows and Columns are two views of one matrix of fresh variables.
matrix(Height, Width, Rows, Columns) :-
    matrix(Height, Width, Rows),
    transpose(Rows, Columns).

%!  concat(+Rows, -List) is det.
%   List has the elements of Rows, row by row.
concat(Rows, List) :- append(Rows, List).
