% The part of library(clpfd) that is written in Prolog. The constraints are built in.

:- module(clpfd, [transpose/2]).

%!  transpose(+Rows, ?Columns) is semidet.
%   Columns are the columns of the matrix whose rows, all of one length, are Rows.
transpose(Rows, Columns) :-
    (   is_list(Rows), all_lists(Rows)
    ->  true
    ;   must_be(list(list), Rows)
    ),
    (   Rows = [First|_]
    ->  columns(First, Rows, Columns)
    ;   Columns = []
    ).

all_lists([]).
all_lists([Row|Rows]) :-
    is_list(Row),
    all_lists(Rows).

columns([], Rows, []) :-
    all_empty(Rows).
columns([_|Rest], Rows, [Column|Columns]) :-
    heads_tails(Rows, Column, Tails),
    columns(Rest, Tails, Columns).

all_empty([]).
all_empty([[]|Rows]) :-
    all_empty(Rows).

heads_tails([], [], []).
heads_tails([[Head|Tail]|Rows], [Head|Heads], [Tail|Tails]) :-
    heads_tails(Rows, Heads, Tails).
