/* Goals that wait for a variable to be bound. The attribute `freeze` holds one
   qualified goal, or '$and'(Earlier, Later). */

:- module(freeze, [freeze/2, frozen/2]).

:- meta_predicate freeze(?, 0).

%!  freeze(?Var, :Goal) is nondet.
%   Runs Goal as soon as Var is bound.
freeze(Var, Goal) :- ( var(Var) -> suspend(Var, Goal) ; call(Goal) ).

suspend(Var, Goal) :-
    (   get_attr(Var, freeze, Earlier)
    ->  put_attr(Var, freeze, '$and'(Earlier, Goal))
    ;   put_attr(Var, freeze, Goal)
    ).

attr_unify_hook(Goals, Value) :- ( var(Value) -> suspend(Value, Goals) ; wake(Goals) ).

wake('$and'(Earlier, Later)) :- wake(Earlier), wake(Later).
wake(Module:Goal) :- call(Module:Goal).

attribute_goals(Var, Goals, Tail) :-
    get_attr(Var, freeze, Frozen),
    waiting(Frozen, Var, Goals, Tail).

waiting('$and'(Earlier, Later), Var, Goals, Tail) :-
    waiting(Earlier, Var, Goals, Middle),
    waiting(Later, Var, Middle, Tail).
waiting(Module:Goal, Var, [freeze(Var, Module:Goal)|Tail], Tail).

%!  frozen(@Term, -Goal) is det.
%   Goal is the conjunction of the goals that wait on Term, or true.
frozen(Term, Goal) :-
    term_attvars(Term, Constrained),
    (   Constrained == []
    ->  Goal = true
    ;   maplist(get_attrs, Constrained, Attributes),
        term_variables(Constrained-Attributes, Vars),
        copy_term(Vars, Copies, Goals),
        Copies = Vars,
        ( Goals == [] -> Goal = true ; comma_list(Goal, Goals) )
    ).
