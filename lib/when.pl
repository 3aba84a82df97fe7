/* Goals that wait for a condition. A waiting goal is a term
   waiting(Condition, Goal, Woken) in the `when` attribute of the variables that
   could advance its condition, newest first; Woken is bound when one of them does. */

:- module(when, [when/2]).

:- meta_predicate when(+, 0).

%!  when(@Condition, :Goal) is nondet.
%   Runs Goal once Condition holds: nonvar/1, ground/1 or ?=/2, joined by , and ;.
when(Condition, Goal) :-
    remaining(Condition, Remaining),
    (   Remaining == true
    ->  call(Goal)
    ;   triggers(Remaining, Triggers),
        term_variables(Triggers, Vars),
        watch(Vars, waiting(Remaining, Goal, _))
    ).

% What of a condition does not hold yet.
remaining(Condition, _) :-
    var(Condition),
    !,
    instantiation_error(Condition).
remaining(nonvar(X), Remaining) :-
    !,
    ( nonvar(X) -> Remaining = true ; Remaining = nonvar(X) ).
remaining(ground(X), Remaining) :-
    !,
    ( ground(X) -> Remaining = true ; Remaining = ground(X) ).
remaining(?=(X, Y), Remaining) :-
    !,
    ( ?=(X, Y) -> Remaining = true ; Remaining = ?=(X, Y) ).
remaining((A0, B0), Remaining) :-
    !,
    remaining(A0, A),
    remaining(B0, B),
    (   A == true -> Remaining = B
    ;   B == true -> Remaining = A
    ;   Remaining = (A, B)
    ).
remaining((A0 ; B0), Remaining) :-
    !,
    remaining(A0, A),
    (   A \== true,
        remaining(B0, B),
        B \== true
    ->  Remaining = (A ; B)
    ;   Remaining = true
    ).
remaining(Condition, _) :-
    domain_error(when_condition, Condition).

triggers(nonvar(X), X).
triggers(ground(X), Var) :- nonground(X, Var).
triggers(?=(X, Y), Bindings) :- unifiable(X, Y, Bindings).
triggers((A, _), Triggers) :- triggers(A, Triggers).
triggers((A ; B), TriggersA-TriggersB) :- triggers(A, TriggersA), triggers(B, TriggersB).

watch([], _).
watch([Var|Vars], Waiting) :-
    ( get_attr(Var, when, Others) -> true ; Others = [] ),
    put_attr(Var, when, [Waiting|Others]),
    watch(Vars, Waiting).

% When two variables are unified only one hook runs, and ?=/2 watches both of them.
attr_unify_hook(Waitings, _) :- wake(Waitings).

wake([]).
wake([waiting(Condition, Goal, Woken)|Earlier]) :-
    wake(Earlier),
    (   var(Woken)
    ->  Woken = true,
        when(Condition, Goal)
    ;   true
    ).

attribute_goals(Var, Goals, Tail) :-
    get_attr(Var, when, Waitings),
    residuals(Waitings, Var, Goals, Tail).

% Each goal is reported by its first trigger only.
residuals([], _, Tail, Tail).
residuals([waiting(Condition, Goal, Woken)|Earlier], Var, Goals, Tail) :-
    (   var(Woken),
        triggers(Condition, Triggers),
        term_variables(Triggers, [First|_]),
        First == Var
    ->  Rest = [when(Condition, Goal)|Tail]
    ;   Rest = Tail
    ),
    residuals(Earlier, Var, Goals, Rest).
