/* Counts, sums, extremes and collections over the solutions of a goal. The simple
   templates of aggregate_all/3 run in constant space. */

:- module(aggregate,
          [ aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4,
            foreach/2, free_variables/4
          ]).

:- meta_predicate
    aggregate(?, ^, -), aggregate(?, ?, ^, -),
    aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -),
    foreach(0, 0).

%!  aggregate_all(+Template, :Goal, -Result) is semidet.
%   Result is count, sum(E), max(E), min(E), max(E, W), min(E, W), bag(X), set(X), or a term of these, over all solutions.
aggregate_all(Template, _, _) :-
    var(Template),
    !,
    instantiation_error(Template).
aggregate_all(count, Goal, Count) :-
    !,
    State = count(0),
    ( call(Goal), '$increment'(State), fail ; arg(1, State, Count) ).
aggregate_all(sum(X), Goal, Sum) :-
    !,
    running_sum(X, Goal, Sum).
aggregate_all(max(X), Goal, Max) :-
    !,
    running_extreme(max(Best, X), Best, X, Goal, Max).
aggregate_all(min(X), Goal, Min) :-
    !,
    running_extreme(min(Best, X), Best, X, Goal, Min).
aggregate_all(max(X, Witness), Goal, Result) :-
    !,
    running_witness(X > Best, Best, X, Witness, Goal, Max-Whose),
    Result = max(Max, Whose).
aggregate_all(min(X, Witness), Goal, Result) :-
    !,
    running_witness(X < Best, Best, X, Witness, Goal, Min-Whose),
    Result = min(Min, Whose).
aggregate_all(Template, Goal0, Result) :-
    sample(Template, Sample),
    without_quantifiers(Goal0, Goal),
    findall(Sample, Goal, Samples),
    summary(Template, Samples, Result).

running_sum(X, Goal, Sum) :-
    State = sum(0),
    (   call(Goal),
        arg(1, State, Sum0),
        Sum1 is Sum0 + X,
        nb_setarg(1, State, Sum1),
        fail
    ;   arg(1, State, Sum)
    ).

running_extreme(Combined, Best, X, Goal, Result) :-
    State = best(none),
    (   call(Goal),
        arg(1, State, Best),
        ( Best == none -> New is X ; New is Combined ),
        New \== Best,
        nb_setarg(1, State, New),
        fail
    ;   arg(1, State, Final),
        Final \== none,
        Result = Final
    ).

running_witness(Improves, Best, X, Witness, Goal, Result) :-
    State = best(none),
    (   call(Goal),
        ( number(X) -> true ; must_be(number, X) ),
        ( arg(1, State, Best-_) -> call(Improves) ; true ),
        nb_setarg(1, State, X-Witness),
        fail
    ;   arg(1, State, Result)
    ).

without_quantifiers(Goal0, Goal) :-
    strip_module(Goal0, Module, Plain),
    (   nonvar(Plain), Plain = _^Inner
    ->  without_quantifiers(Module:Inner, Goal)
    ;   Goal = Module:Plain
    ).

%!  aggregate_all(+Template, @Discriminator, :Goal, -Result) is semidet.
%   As aggregate_all/3, counting solutions with the same Discriminator once.
aggregate_all(Template, Discriminator, Goal0, Result) :-
    sample(Template, Sample),
    without_quantifiers(Goal0, Goal),
    findall(Discriminator-Sample, Goal, Found),
    sort(Found, Pairs),
    pairs_values(Pairs, Samples),
    summary(Template, Samples, Result).

%!  aggregate(+Template, :Goal, -Result) is nondet.
%   As aggregate_all/3, once for each binding of the free variables of Goal.
aggregate(Template, Goal, Result) :-
    sample(Template, Sample),
    bagof(Sample, Goal, Samples),
    summary(Template, Samples, Result).

%!  aggregate(+Template, @Discriminator, :Goal, -Result) is nondet.
%   As aggregate/3, counting solutions with the same Discriminator once.
aggregate(Template, Discriminator, Goal, Result) :-
    sample(Template, Sample),
    setof(Discriminator-Sample, Goal, Pairs),
    pairs_values(Pairs, Samples),
    summary(Template, Samples, Result).

% Sample is what has to be kept of each solution.
sample(Template, Sample) :-
    (   nonvar(Template), \+ operation(Template, _), compound(Template)
    ->  compound_name_arguments(Template, _, Operations),
        maplist(operand, Operations, Sample)
    ;   operand(Template, Sample)
    ).

operand(Operation, Operand) :-
    (   var(Operation) -> instantiation_error(Operation)
    ;   operation(Operation, Operand) -> true
    ;   callable(Operation) -> domain_error(aggregate_template, Operation)
    ;   type_error(aggregate_template, Operation)
    ).

operation(count, 1).
operation(sum(X), X).
operation(max(X), X).
operation(min(X), X).
operation(max(X, Witness), X-Witness).
operation(min(X, Witness), X-Witness).
operation(bag(X), X).
operation(set(X), X).

summary(Template, Samples, Result) :-
    (   operation(Template, _)
    ->  reduce(Template, Samples, Result)
    ;   compound_name_arguments(Template, Name, Operations),
        reduce_columns(Operations, Samples, Results),
        compound_name_arguments(Result, Name, Results)
    ).

reduce_columns([], _, []).
reduce_columns([Operation|Operations], Rows, [Result|Results]) :-
    first_column(Rows, Column, Rests),
    reduce(Operation, Column, Result),
    reduce_columns(Operations, Rests, Results).

first_column([], [], []).
first_column([[X|Rest]|Rows], [X|Xs], [Rest|Rests]) :- first_column(Rows, Xs, Rests).

reduce(count, Xs, Count) :- length(Xs, Count).
reduce(sum(_), Xs, Sum) :- sum_list(Xs, Sum).
reduce(max(_), Xs, Max) :- max_list(Xs, Largest), Max is Largest.
reduce(min(_), Xs, Min) :- min_list(Xs, Smallest), Min is Smallest.
reduce(max(_, _), Pairs, max(Max, Witness)) :- best_pair(Pairs, 1, Max, Witness).
reduce(min(_, _), Pairs, min(Min, Witness)) :- best_pair(Pairs, -1, Min, Witness).
reduce(bag(_), Xs, Xs).
reduce(set(_), Xs, Set) :- sort(Xs, Set).

% The first pair with the greatest Sign * Key.
best_pair([First|Pairs], Sign, Best, Witness) :-
    foldl(better_pair(Sign), Pairs, First, Key-Whose),
    Best is Key,
    Witness = Whose.

better_pair(Sign, X-W, X0-W0, Best) :- ( Sign * X > Sign * X0 -> Best = X-W ; Best = X0-W0 ).

%!  foreach(:Generator, :Goal) is nondet.
%   Runs the conjunction of Goal for every solution of Generator; other variables are shared.
foreach(Generator, Goal) :-
    term_variables(Generator, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Shared, All),
    findall(Bound, Generator, Solutions),
    each_instance(Solutions, Bound-Shared-Goal, Shared).

each_instance([], _, _).
each_instance([Solution|Solutions], Pattern, Shared) :-
    copy_term_nat(Pattern, Solution-Shared-Goal),
    call(Goal),
    each_instance(Solutions, Pattern, Shared).

%!  free_variables(+Goal, +Template, +Known, -Free) is det.
%   Free is Known with, in front, the variables of Goal that neither Template nor ^ binds.
free_variables(Goal, Template, Known, Free) :-
    (   var(Goal)
    ->  term_variables(Template-Known, Taken),
        (   member(V, Taken), V == Goal
        ->  Free = Known
        ;   Free = [Goal|Known]
        )
    ;   binder(Goal, Local, Inner)
    ->  free_variables(Inner, Local-Template, Known, Free)
    ;   compound(Goal)
    ->  compound_name_arguments(Goal, _, Arguments),
        reverse(Arguments, LastFirst),
        foldl(free_in(Template), LastFirst, Known, Free)
    ;   Free = Known
    ).

free_in(Template, Goal, Known, Free) :- free_variables(Goal, Template, Known, Free).

binder(\+ _, [], true).
binder(not(_), [], true).
binder(Local^Goal, Local, Goal).
binder(setof(Local, Goal, Set), Local, Goal-Set).
binder(bagof(Local, Goal, Bag), Local, Goal-Bag).
