/* Calling a goal within a limit on its depth. The engine keeps no depth, so this interprets the
   program's clauses; a built-in or library predicate counts as one level. */

:- module('$depth', [call_with_depth_limit/3]).

:- meta_predicate call_with_depth_limit(0, +, -).

%!  call_with_depth_limit(:Goal, +Limit, -Result) is nondet.
%   Calls Goal, cutting off deeper branches; Result is the depth reached or depth_limit_exceeded.
call_with_depth_limit(Module:Goal, Limit, Result) :-
    must_be(integer, Limit),
    State = depth(Limit, 1),
    % SWI-Prolog makes a clause of a compound goal, which takes a level.
    ( nonvar(Goal), ( Goal = (_, _) ; Goal = (_ ; _) ) -> Start = 2 ; Start = 1 ),
    '$choices'(Before),
    (   opaque(Goal, Module, Start, State),
        '$choices'(After),
        arg(2, State, Deepest),
        ( After =:= Before + 1 -> ! ; nb_setarg(2, State, 1) ),
        Result = Deepest
    ;   arg(2, State, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% A cut in Goal cuts nothing outside it.
opaque(Goal, Module, Depth, State) :- '$choices'(Cut), solve(Goal, Module, Cut, Depth, State).

solve(Goal, _, _, _, _) :- var(Goal), !, throw(error(instantiation_error, _)).
solve(true, _, _, _, _) :- !.
solve(!, _, Cut, _, _) :- !, '$cut'(Cut).
solve(M:Goal, _, Cut, D, S) :- !, solve(Goal, M, Cut, D, S).
solve((A, B), M, Cut, D, S) :- !, solve(A, M, Cut, D, S), solve(B, M, Cut, D, S).
solve((If -> Then ; Else), M, Cut, D, S) :- !,
    ( opaque(If, M, D, S) -> solve(Then, M, Cut, D, S) ; solve(Else, M, Cut, D, S) ).
solve((If *-> Then ; Else), M, Cut, D, S) :- !,
    ( opaque(If, M, D, S) *-> solve(Then, M, Cut, D, S) ; solve(Else, M, Cut, D, S) ).
solve((A ; B), M, Cut, D, S) :- !, ( solve(A, M, Cut, D, S) ; solve(B, M, Cut, D, S) ).
solve((If -> Then), M, Cut, D, S) :- !, ( opaque(If, M, D, S) -> solve(Then, M, Cut, D, S) ).
solve(\+ Goal, M, _, D, S) :- !, \+ opaque(Goal, M, D, S).
solve(call(Goal), M, _, D, S) :- !, opaque(Goal, M, D, S).
solve(Goal, Module, _, Depth, State) :-
    State = depth(Limit, Deepest),
    ( Depth > Deepest -> nb_setarg(2, State, Depth) ; true ),
    Depth =< Limit,
    (   interpreted(Module:Goal, Home)
    ->  Deeper is Depth + 1,
        '$choices'(Cut),
        clause(Home:Goal, Body),
        solve(Body, Home, Cut, Deeper, State)
    ;   call(Module:Goal)
    ).

interpreted(Goal, Home) :-
    predicate_property(Goal, implementation_module(Home)),
    module_property(Home, class(user)),
    predicate_property(Goal, number_of_clauses(_)),
    \+ ( member(Special, [tabled, ssu, meta_predicate(_)]), predicate_property(Goal, Special) ).
