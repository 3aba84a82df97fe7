% A sum of n variables, labeled from the left.
:- use_module(library(clpfd)).

main :-
    n(N), length(Xs, N), Xs ins 0..9, Total is 5*N, sum(Xs, #=, Total),
    once(label(Xs)), last(Xs, Last), print(Last), nl.
