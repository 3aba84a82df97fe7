% A permutation of 1..n. Its n^2/2 removals are what the job needs.
:- use_module(library(clpfd)).

main :- n(N), length(Xs, N), Xs ins 1..N, all_different(Xs), once(label(Xs)), last(Xs, Last), print(Last), nl.
