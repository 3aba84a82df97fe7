% Posts one model and reports what the solver makes of it, as nested lists of integers.

:- dynamic compiled/1.

%!  trial(+Vars, +Goal, +Branches, +Options, +Samples, -Report) is det.
%   Report holds the domains along each of Branches, the solutions by labeling with Options, those
%   of the residual goals posted again, and the Samples that Goal accepts as a compiled clause.
trial(Vars, Goal, Branches, Options, Samples, [Walks, Solutions, Again, Accepted]) :-
    findall(Walk, (Goal, member(Branch, Branches), walk(Branch, Vars, Walk)), Walks),
    retractall(compiled(_)),
    assertz((compiled(Vars) :- Goal)),
    findall(Vars, (compiled(Vars), labeling(Options, Vars)), Solutions),
    findall(Copy, (Goal, copy_term(Vars, Copy, Goals), maplist(call, Goals), label(Copy)), Again),
    include(compiled, Samples, Accepted).

%!  walk(+Steps, +Vars, -Walk) is det.
%   Walk lists the domains of Vars now and after each of Steps, until one fails.
walk(Steps, Vars, [Domains|Walk]) :-
    maplist(values, Vars, Domains),
    (   Steps = [Step|Rest], call(Step)
    ->  walk(Rest, Vars, Walk)
    ;   Walk = []
    ).

values(Var, Values) :-
    fd_set(Var, Set),
    fdset_to_list(Set, Values).

%!  litter is det.
%   Leaves enough dead constraints for a collection to move the live ones.
litter :-
    numlist(1, 150, Numbers),
    maplist(dead_constraint, Numbers),
    garbage_collect.

dead_constraint(Number) :-
    _ #= _ + Number.
