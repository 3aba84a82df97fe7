% A chain of n binary constraints, posted and then labeled from the left.
:- use_module(library(clpfd)).

main :-
    n(N), length(Xs, N), Xs ins 0..N, Xs = [First|Rest], foldl(no_less, Rest, First, Last),
    First #>= 1, once(label(Xs)), print(Last), nl.

no_less(X, Previous, X) :- Previous #=< X.
