% One binary constraint, of the kind that `kind/1` names, between each two of n variables.
:- use_module(library(clpfd)).

main :- n(N), length(Xs, N), Xs ins 0..2000, kind(Kind), pairs(Xs, Kind), term_attvars(Xs, Vs), length(Vs, N).

pairs([], _).
pairs([X|Xs], Kind) :- maplist(post(Kind, X), Xs), pairs(Xs, Kind).

post(none, _, _).
post(at_most, X, Y) :- X #=< Y + 1000.
post(differ, X, Y) :- X #\= Y + 3.
post(apart, X, Y) :- abs(X - Y) #\= 3.
