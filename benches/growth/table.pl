% A table of n rows, and all its solutions.
:- use_module(library(clpfd)).

main :-
    n(N), findall([A,B,C], ( between(1, N, I), A is I mod 317, B is I // 317, C is I*I mod 101 ), Rows),
    tuples_in([[X,Y,Z]], Rows),
    aggregate_all(count, label([X,Y,Z]), Count), print(Count), nl.
