/* An interpreter that runs a goal and records its constraints.

   Propagation binds variables, and a constraint on a bound variable no longer shows
   what it is about. So here the program's variables are never constrained themselves.
   Each has the attribute twin(Real, Symbol): constraints are posted on Real, and
   recorded in terms of Symbol, which nothing binds. Goals that need values get Real.

   A recorded item is item(Goal, Kind, Site), where Kind is constraint or
   decision, and Site is query, earlier, clause(Reference, Path) or fixed(Site). Path leads from the
   goal up to the body of the clause, by argument numbers. */

:- module(why_not_record, [furthest_failure/4]).
:- autoloadable(false).

:- use_module(library(why_not/goals)).

%!  furthest_failure(:Goal, +Earlier, -Failure, -Branches) is det.
%   Goal, after the residual goals Earlier, gets furthest at Failure; Branches is one or several.
%
%   Failure is unknown or failure(Cause, Items, Symbols, Frames). Cause is constraints or
%   goal(Goal, Site); Symbols stand for the variables of Goal; and Frames has Reference-Symbols
%   for the variables of each clause of the program that was entered.
furthest_failure(Module:Goal, Earlier, Failure, Branches) :-
    term_variables(Goal, Vars),
    maplist(reserve, Vars, Symbols),
    % The mutable arguments: what backtracking restores, and then what it does not.
    Run = run([], 0, [], query, false, 0, Symbols, furthest(0-(-1), unknown, 0)),
    (   b_setval('$why_not', Run),
        maplist(solve_opaque(user, earlier), Earlier),
        solve_opaque(Module, query, Goal)
    ->  Failure = unknown
    ;   arg(8, Run, furthest(_, Failure, _))
    ),
    arg(8, Run, furthest(_, _, Count)),
    ( Count > 1 -> Branches = several ; Branches = one ).

% The goal's own variables have their symbols from the start, in case they are bound later.
reserve(Var, Symbol) :- put_attr(Var, why_not_record, reserved(Symbol)).

field(items, 1).
field(count, 2).
field(frames, 3).
field(site, 4).
% Whether this is within a condition, where failure is no news.
field(testing, 5).
field(steps, 6).
field(symbols, 7).
field(furthest, 8).

get(Field, Value) :- b_getval('$why_not', Run), field(Field, Position), arg(Position, Run, Value).
set(Field, Value) :- b_getval('$why_not', Run), field(Field, Position), setarg(Position, Run, Value).

push(Field, Item) :- get(Field, Items), set(Field, [Item|Items]).
increment(Field) :- get(Field, Count), Next is Count + 1, set(Field, Next).

solve_opaque(Module, Site, Goal) :-
    '$choices'(Cut),
    solve(Goal, Module, Site, Cut).

solve(Goal, _, _, _) :- var(Goal), !, instantiation_error(Goal).
solve(true, _, _, _) :- !.
solve(!, _, _, Cut) :- !, '$cut'(Cut).
solve(Module:Goal, _, Site, Cut) :- !, part(2, Goal, Module, Site, Cut).
solve((A, B), Module, Site, Cut) :- !, part(1, A, Module, Site, Cut), part(2, B, Module, Site, Cut).
solve((Either ; Or), Module, Site, Cut) :- !,
    within(1, Site, Left),
    (   nonvar(Either), Either = (If -> Then)
    ->  ( test(If, Module, Left) -> part(2, Then, Module, Left, Cut) ; part(2, Or, Module, Site, Cut) )
    ;   nonvar(Either), Either = (If *-> Then)
    ->  ( test(If, Module, Left) *-> part(2, Then, Module, Left, Cut) ; part(2, Or, Module, Site, Cut) )
    ;   ( solve(Either, Module, Left, Cut) ; part(2, Or, Module, Site, Cut) )
    ).
solve((If -> Then), Module, Site, Cut) :- !,
    within(1, Site, Inner),
    ( solve_opaque(Module, Inner, If) -> part(2, Then, Module, Site, Cut) ).
solve((If *-> Then), Module, Site, Cut) :- !,
    within(1, Site, Inner),
    solve_opaque(Module, Inner, If),
    part(2, Then, Module, Site, Cut).
solve(Goal, Module, Site, _) :-
    set(site, Site),
    increment(steps),
    goal_kind(Goal, Module, Kind),
    run(Kind, Goal, Module, Site).

part(Position, Goal, Module, Site, Cut) :-
    within(Position, Site, Inner),
    solve(Goal, Module, Inner, Cut).

within(Position, Site, Inner) :-
    ( Site = clause(Reference, Path) -> Inner = clause(Reference, [Position|Path]) ; Inner = Site ).

% A site that stays as it is for the goals within.
fixed(Site, Fixed) :- ( Site = clause(_, _) -> Fixed = fixed(Site) ; Fixed = Site ).

test(Condition, Module, Site) :-
    get(testing, Outer),
    set(testing, true),
    within(1, Site, Inner),
    solve_opaque(Module, Inner, Condition),
    set(testing, Outer).

run(constraint, Goal, Module, _) :- post(Module, Goal).
run(search, Goal, Module, Site) :-
    term_variables(Goal, Vars),
    include(is_open, Vars, Open),
    real(Goal, Real),
    ( call(Module:Real) *-> true ; failed(constraints) ),
    maplist(note_decision(Site), Open).
run(same_as(Body), _, Module, Site) :-
    fixed(Site, Fixed),
    solve_opaque(Module, Fixed, Body).
run(around(Position, Then), Goal, Module, Site) :-
    arg(Position, Goal, Inner),
    within(Position, Site, InnerSite),
    '$choices'(Cut),
    solve_opaque(Module, InnerSite, Inner),
    solve(Then, Module, Site, Cut).
run(clauses(Owner, Home, Head), Goal, _, Site) :-
    '$choices'(Cut),
    ( entered(Owner, Home, Head, Site, Body, BodySite) *-> true ; failed(goal(Goal, Site)) ),
    solve(Body, Home, BodySite, Cut).
run(native(Needed), Goal, Module, Site) :-
    with_values(Needed, Goal, Ready),
    (   catch(Module:Ready, error(instantiation_error, _), ( real(Goal, Real), call(Module:Real) ))
    *-> true
    ;   failed(goal(Ready, Site))
    ).

is_open(Var) :- get_attr(Var, why_not_record, twin(Real, _)), var(Real).

note_decision(Site, Var) :-
    get_attr(Var, why_not_record, twin(Real, Symbol)),
    ( integer(Real) -> push(items, item(Symbol = Real, decision, Site)) ; true ).

% A library's goals are blamed on the goal of the program that called it.
entered(library, Home, Head, Site, Body, Fixed) :-
    clause(Home:Head, Body),
    fixed(Site, Fixed).
entered(program, Home, Head, _, Body, clause(Reference, [])) :-
    copy_term_nat(Head, Pattern),
    clause(Home:Pattern, _, Reference),
    clause(Stored, Body, Reference),
    strip_module(Stored, _, Fresh),
    term_variables(Fresh-Body, Vars),
    Fresh = Head,
    ( Body == true -> true ; push(frames, Reference-Vars) ).

with_values(all, Goal, Ready) :- real(Goal, Ready).
with_values(arguments(Positions), Goal, Ready) :-
    (   Positions == []
    ->  Ready = Goal
    ;   Goal =.. [Name|Arguments],
        foldl(value_if_at(Positions), Arguments, Values, 1, _),
        Ready =.. [Name|Values]
    ).

value_if_at(Positions, Argument, Value, Position, Next) :-
    Next is Position + 1,
    (   memberchk(Position, Positions), get_attr(Argument, why_not_record, twin(Real, _)), nonvar(Real)
    ->  Value = Real
    ;   Value = Argument
    ).

post(Module, Goal) :-
    term_variables(Goal, Vars),
    maplist(twinned, Vars, Reals, Symbols),
    copy_term_nat(Vars-Goal, Reals-Real),
    copy_term_nat(Vars-Goal, Symbols-Symbolic),
    impose(Module:Real, Symbolic).

impose(Real, Symbolic) :-
    get(site, Site),
    push(items, item(Symbolic, constraint, Site)),
    increment(count),
    ( call(Real) *-> true ; failed(constraints) ).

twinned(Var, Real, Symbol) :-
    (   get_attr(Var, why_not_record, twin(Real, Symbol))
    ->  true
    ;   ignore(get_attr(Var, why_not_record, reserved(Symbol))),
        put_attr(Var, why_not_record, twin(Real, Symbol))
    ).

attr_unify_hook(reserved(Symbol), Other) :-
    (   nonvar(Other) -> true
    ;   get_attr(Other, why_not_record, _) -> symbol(Other, Symbol)
    ;   reserve(Other, Symbol)
    ).
attr_unify_hook(twin(Real, Symbol), Other) :-
    (   var(Other), \+ get_attr(Other, why_not_record, twin(_, _))
    ->  ignore(get_attr(Other, why_not_record, reserved(Symbol))),
        put_attr(Other, why_not_record, twin(Real, Symbol))
    ;   term_variables(Other, Vars),
        maplist(twinned, Vars, Reals, Symbols),
        copy_term_nat(Vars-Other, Reals-RealOther),
        copy_term_nat(Vars-Other, Symbols-SymbolicOther),
        (   Symbol == SymbolicOther
        ->  true
        ;   % A clause for another type of term does not apply, as it would not to the integer.
            \+ ( integer(Real), nonvar(Other), \+ integer(Other) ),
            impose(Real = RealOther, Symbol = SymbolicOther)
        )
    ).

attribute_goals(_) --> [].

real(Term, Real) :- replaced(real_variable, Term, Real).

replaced(Twin, Term, Replaced) :-
    term_variables(Term, Vars),
    maplist(Twin, Vars, Twins),
    copy_term_nat(Vars-Term, Twins-Replaced).

real_variable(Var, Real) :- ( get_attr(Var, why_not_record, twin(Twin, _)) -> Real = Twin ; Real = Var ).

symbol(Term, Symbol) :-
    (   get_attr(Term, why_not_record, Twins)
    ->  ( Twins = twin(_, Own) -> Symbol = Own ; Twins = reserved(Symbol) )
    ;   var(Term)
    ->  Symbol = Term
    ;   true
    ).

% Keeps this failure if it is the furthest so far, and fails. Progress is counted in constraints
% and then in goals; a guard that fails therefore loses to the clause that applies.
failed(Cause) :-
    get(testing, false),
    get(count, Count),
    get(steps, Steps),
    get(furthest, Furthest),
    Furthest = furthest(Record, _, Ends),
    Record = Most-_,
    ( Cause == constraints, Count > Most -> Equals = 1 ; Count < Most -> Equals = Ends ; Equals is Ends + 1 ),
    nb_setarg(3, Furthest, Equals),
    Count-Steps @> Record,
    maplist(get, [items, symbols, frames], [Newest, Symbols, Entered]),
    reverse(Newest, Items),
    reverse(Entered, Frames0),
    maplist(frame_symbols, Frames0, Frames),
    replaced(symbol, Cause, Symbolic),
    copy_term_nat(failure(Symbolic, Items, Symbols, Frames), Failure),
    nb_setarg(1, Furthest, Count-Steps),
    nb_setarg(2, Furthest, Failure),
    fail.

frame_symbols(Reference-Vars, Reference-Symbols) :- maplist(symbol, Vars, Symbols).
