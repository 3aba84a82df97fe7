% CLP(Z): another name for library(clpfd), with conditions for if_/3 of library(reif).

:- module(clpz, [(#=)/3, (#<)/3, clpz_t/2, op(150, fx, #)]).

%!  #=(?X, ?Y, ?Truth) is nondet.
%   Truth is false where the integer expressions X and Y differ, and true where they are equal.
#=(X, Y, Truth) :-
    clpz_t(X #= Y, Truth).

%!  #<(?X, ?Y, ?Truth) is nondet.
%   Truth is false where X is at least Y, and true where X is less.
#<(X, Y, Truth) :-
    clpz_t(X #< Y, Truth).

%!  clpz_t(+Constraint, ?Truth) is nondet.
%   Truth is false where the reifiable Constraint does not hold, and true where it does.
clpz_t(Constraint, Truth) :-
    Constraint #<==> #(Flag),
    (   var(Truth)
    ->  flag_truth(Flag, Truth)
    ;   once(flag_truth(Flag, Truth))
    ).

flag_truth(0, false).
flag_truth(1, true).
