% Turning attributes and constraints back into goals.

:- module('$residuals', [copy_term/3, call_residue_vars/2, '$residual_goals'/2]).

:- meta_predicate call_residue_vars(0, -).

%!  copy_term(+Term, -Copy, -Goals) is det.
%   Copy is Term with fresh, plain variables; Goals would give them Term's constraints.
copy_term(Term, Copy, Goals) :-
    (   term_attvars(Term, [])
    ->  copy_term_nat(Term, Copy),
        Goals = []
    ;   findall(Plain, ( '$residual_goals'(Term, Gs), copy_term_nat(Term-Gs, Plain) ), [Copy-Goals])
    ).

% Goals state the constraints and attributes that Term reaches. attribute_goals//1 may change
% attributes, so the caller backtracks over this.
'$residual_goals'(Term, Goals) :-
    '$constraint_goals'(Term, Constraints),
    term_attvars(Term-Constraints, Vars),
    variable_goals(Vars, Others, []),
    joined(Constraints, Others, Goals).

joined([], Goals, Goals).
joined([Goal|Goals], Others, [Goal|All]) :- joined(Goals, Others, All).

variable_goals([]) --> [].
variable_goals([Var|Vars]) -->
    ( { get_attrs(Var, Attributes) } -> attribute_list_goals(Attributes, Var) ; [] ),
    variable_goals(Vars).

attribute_list_goals([], _) --> [].
attribute_list_goals(att(Module, Value, Rest), Var) -->
    module_goals(Module, Value, Var),
    attribute_list_goals(Rest, Var).

module_goals(Module, Value, Var, Goals, Rest) :-
    (   ( Module == clpfd ; \+ get_attr(Var, Module, _) )
    ->  Goals = Rest
    ;   ( Module == clpfd_propagators -> true ; current_predicate(Module:attribute_goals/3) ),
        Module:attribute_goals(Var, Goals, Rest)
    ->  true
    ;   Goals = [put_attr(Var, Module, Value)|Rest]
    ).

%!  call_residue_vars(:Goal, -Vars) is nondet.
%   Calls Goal; Vars are the variables that it gave attributes or constraints and left unbound.
call_residue_vars(Goal, Vars) :-
    ( nb_current('$residue', Outer) -> true ; Outer = off ),
    b_setval('$residue', []),
    call(Goal),
    b_getval('$residue', Newest),
    (   Outer == off
    ->  b_setval('$residue', off)
    ;   joined(Newest, Outer, All),
        b_setval('$residue', All)
    ),
    attributed(Newest, [], Oldest),
    term_variables(Oldest, Vars).

attributed([], Vars, Vars).
attributed([Var|Rest], Vars0, Vars) :-
    ( attvar(Var) -> attributed(Rest, [Var|Vars0], Vars) ; attributed(Rest, Vars0, Vars) ).
