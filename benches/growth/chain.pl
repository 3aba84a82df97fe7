% A chain of n strict inequalities with one value to spare, posted and then labeled.
:- use_module(library(clpfd)).

main :-
    n(N), length(Xs, N), Xs ins 0..N, chain(Xs, #<),
    once(labeling([down], Xs)), last(Xs, Last), print(Last), nl.
