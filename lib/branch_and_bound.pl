/* Branch and bound over any goal, as in ECLiPSe's library of this name.

   A run is run(Goal, Cost, Template, Settings, Handle). The handle is changed by
   nb_setarg/3: best(Cost, Solution, Low, Bound) holds the best solution so far or
   none, a cost that no solution is below, and what the next may cost at most. */

:- module(branch_and_bound, [bb_cost/2, bb_min/3, bb_min/6, bb_solution/2, minimize/2]).

:- use_module(library(search/arguments)).

:- meta_predicate minimize(0, ?), bb_min(0, ?, :), bb_min(0, ?, ?, ?, ?, :).

%!  minimize(:Goal, ?Cost) is semidet.
%   Binds Goal to a solution with the least Cost, printing each improvement.
minimize(Goal, Cost) :- bb_min(Goal, Cost, _).

%!  bb_min(:Goal, ?Cost, :Options) is nondet.
%   As minimize/2, with Options unbound or bb_options{...}; solutions:all gives every best one.
bb_min(Goal, Cost, Options) :-
    settings(Options, Settings),
    term_variables(Goal-Cost, Vars),
    best(Goal, Cost, Vars, Settings, Values, Optimum),
    (   setting(solutions, Settings, all)
    ->  at_most(Cost, Optimum),
        call(Goal),
        Cost =< Optimum
    ;   Vars = Values
    ).

%!  bb_min(:Goal, ?Cost, ?Template, -Solution, -Optimum, :Options) is semidet.
%   Solution is a copy of Template at a solution of Goal with the least Cost, which is Optimum.
bb_min(Goal, Cost, Template, Solution, Optimum, Options) :-
    settings(Options, Settings),
    best(Goal, Cost, Template, Settings, Solution, Optimum).

%!  bb_cost(+Handle, -Cost) is semidet.
%   Cost is that of the best solution so far, for a handle given to a report goal.
bb_cost(best(Cost, _, _, _), Cost) :- Cost \== none.

%!  bb_solution(+Handle, -Solution) is semidet.
%   Solution is a copy of the template at the best solution so far.
bb_solution(best(Cost, Best, _, _), Solution) :-
    Cost \== none,
    copy_term(Best, Solution).

best(Goal, Cost, Template, Settings, Solution, Optimum) :-
    (   ( var(Cost) ; number(Cost) )
    ->  true
    ;   refuse(Cost, type_error(number, Cost), bb_min/3, 'Cost must be a variable or a number')
    ),
    maplist(field(Settings), [from, to, strategy, timeout], [From, To, Strategy, Seconds]),
    cost_bounds(Cost, Least, Most),
    Low is max(From, Least),
    High is min(To, Most),
    Handle = best(none, none, Low, High),
    Run = run(Goal, Cost, Template, Settings, Handle),
    within(Seconds, optimise(Strategy, Run), Run),
    bb_cost(Handle, Optimum),
    arg(2, Handle, Solution).

cost_bounds(Cost, Least, Most) :-
    (   number(Cost)
    ->  Least = Cost, Most = Cost
    ;   fd_inf(Cost, Inf),
        fd_sup(Cost, Sup),
        ( Inf == inf -> Least is -inf ; Least = Inf ),
        ( Sup == sup -> Most is inf ; Most = Sup )
    ).

% A limit that fires early is an enclosing one.
within(Seconds, Goal, Run) :-
    (   ( Seconds =:= 0 ; Seconds =:= inf )
    ->  call(Goal)
    ;   get_time(Start),
        catch(call_with_time_limit(Seconds, Goal), time_limit_exceeded, true),
        get_time(End),
        (   finished(Run) -> true
        ;   End - Start < Seconds -> throw(time_limit_exceeded)
        ;   Run = run(_, _, _, _, best(Best, _, _, _)),
            report(report_timeout, Best, Run)
        )
    ).

finished(run(_, _, _, _, best(_, _, Low, _))) :- Low == done.

% The goal may yet constrain Cost, and a bound prunes only if Cost is a domain variable from the
% start. So it is taken for one, until it is given a float.
optimise(Strategy, Run) :-
    arg(2, Run, Cost),
    (   var(Cost), \+ fd_var(Cost)
    ->  catch(\+ \+ ( Cost in inf..sup, strategy(Strategy, Run) ),
              error(type_error(integer, _), _),
              strategy(Strategy, Run))
    ;   strategy(Strategy, Run)
    ),
    arg(5, Run, Handle),
    nb_setarg(3, Handle, done).

strategy(continue, Run) :-
    Run = run(_, _, _, _, Handle),
    Handle = best(_, _, Low, High),
    (   \+ \+ ( solution(Run, Low, High), is_last(Handle) )
    ->  true
    ;   report_empty(Run)
    ).
strategy(restart, Run) :-
    Run = run(_, _, _, _, Handle),
    Handle = best(_, _, Low, High),
    (   \+ \+ solution(Run, Low, High)
    ->  ( is_last(Handle) -> true ; strategy(restart, Run) )
    ;   report_empty(Run)
    ).
strategy(step, Run) :- strategy(restart, Run).
strategy(dichotomic, Run) :-
    Run = run(_, _, _, _, Handle),
    Handle = best(_, _, Low, High),
    (   ( bb_cost(Handle, _) ; \+ \+ solution(Run, Low, High) )
    ->  halve(Run, false)
    ;   report_empty(Run)
    ).

is_last(best(_, _, Low, Bound)) :- Bound < Low.

report_empty(Run) :-
    Run = run(_, _, _, _, best(_, _, Low, Bound)),
    report(report_failure, Low..Bound, Run).

% Refuted says whether Low itself is known to be too low.
halve(Run, Refuted) :-
    Run = run(_, _, _, Settings, Handle),
    Handle = best(Best, _, Low, _),
    maplist(field(Settings), [delta, factor], [Delta, Factor]),
    (   \+ is_infinite(Low),
        ( Best - Low < Delta ; Best - Low =:= Delta, Refuted == true )
    ->  true
    ;   probe(Low, Best, Delta, Factor, Probe),
        nb_setarg(4, Handle, Probe),
        (   \+ \+ solution(Run, Low, Probe)
        ->  halve(Run, Refuted)
        ;   report_empty(Run),
            nb_setarg(3, Handle, Probe),
            halve(Run, true)
        )
    ).

probe(Low, Best, Delta, Factor, Probe) :-
    (   is_infinite(Low)
    ->  Probe is Best - max(Delta, abs(Best))
    ;   Best - Low >= 2 * Delta
    ->  between_at(Low, Best, Factor, Point),
        Probe is max(Low + Delta, min(Best - Delta, Point))
    ;   between_at(Low, Best, 0.5, Probe)
    ).

% Between integers it is rounded down, and exact however large they are.
between_at(Low, High, Factor, Point) :-
    (   integer(Low), integer(High)
    ->  Point is Low + ((High - Low) * round(Factor * 10**9)) div 10**9
    ;   Point is Low + (High - Low) * Factor
    ).

is_infinite(Number) :- float(Number), abs(Number) =:= inf.

% Each solution of the goal that is within the bound of the moment, recorded.
solution(Run, Low, High) :-
    Run = run(Goal, Cost, Template, Settings, Handle),
    Low =< High,
    ( fd_var(Cost) -> watch_bound(Cost, Low, High, Shared) ; Shared = none ),
    call(Goal),
    (   number(Cost)
    ->  true
    ;   refuse(Cost, type_error(number, Cost), bb_min/3, 'the goal must give Cost a value')
    ),
    arg(4, Handle, Bound),
    Low =< Cost, Cost =< Bound,
    copy_term_nat(Template, Solution),
    nb_setarg(2, Handle, Solution),
    nb_setarg(1, Handle, Cost),
    next_bound(Settings, Low, Cost, Next),
    nb_setarg(4, Handle, Next),
    ( Shared == none -> true ; Ceiling is floor(Next), '$lower_ceiling'(Shared, Ceiling) ),
    report(report_success, Cost, Run).

watch_bound(Cost, Low, High, Shared) :-
    ( is_infinite(Low) -> true ; Least is ceiling(Low), Cost #>= Least ),
    at_most(Cost, High),
    '$ceiling'(Cost, Shared).

at_most(Cost, High) :-
    ( fd_var(Cost), \+ is_infinite(High) -> Most is floor(High), Cost #=< Most ; true ).

next_bound(Settings, Low, Cost, Bound) :-
    maplist(field(Settings), [delta, factor], [Delta, Factor]),
    (   is_infinite(Low)
    ->  Bound is Cost - Delta
    ;   between_at(Low, Cost, Factor, Point),
        Bound is min(Cost - Delta, Point)
    ).

report(Field, Subject, run(_, _, _, Settings, Handle)) :-
    setting(Field, Settings, Reporter),
    setting(module, Settings, Module),
    (   Reporter == default
    ->  announce(Field, Subject)
    ;   ( Reporter = Name/Count -> true ; Name = Reporter, Count = 3 ),
        length(Arguments, Count),
        append(Arguments, _, [Subject, Handle, Module]),
        Goal =.. [call, Module:Name|Arguments],
        ignore(Goal)
    ).

announce(report_success, Cost) :- format("Found a solution with cost ~w~n", [Cost]).
announce(report_failure, Low..High) :- format("Found no solution with cost ~w .. ~w~n", [Low, High]).
announce(report_timeout, _) :- format("Branch-and-bound timeout while searching for a better solution~n").

% Settings is a list of Field-Value, with every field.
settings(Module:Options, [module-Module|Settings]) :-
    Fields = [strategy, from, to, delta, factor, timeout, probe_timeout, solutions,
              report_success, report_failure, report_timeout],
    same_length(Fields, Given),
    Template =.. [bb_options|Given],
    (   ( var(Options) ; copy_term(Options, Template) )
    ->  Given = [Strategy|_],
        maplist(checked(Strategy), Fields, Given, Settings)
    ;   refuse(Options, type_error(bb_options, Options), bb_min/3,
               'Options must be unbound, or bb_options{...}: a term with 11 fields')
    ).

checked(Strategy, Field, Given, Field-Value) :-
    (   var(Given)
    ->  default(Field, Strategy, Value)
    ;   allowed(Field, Given, Value, Test, Advice),
        (   catch(Test, error(_, _), fail)
        ->  true
        ;   refuse(Given, domain_error(bb_option(Field), Given), bb_min/3, Advice)
        )
    ).

default(strategy, _, continue).
default(from, _, From) :- From is -inf.
default(to, _, To) :- To is inf.
default(delta, _, 1).
default(factor, Strategy, Factor) :- ( Strategy == dichotomic -> Factor = 0.5 ; Factor = 1 ).
default(timeout, _, 0).
default(probe_timeout, _, 0).
default(solutions, _, one).
default(report_success, _, default).
default(report_failure, _, default).
default(report_timeout, _, default).

allowed(strategy, Name, Name, memberchk(Name, [continue, restart, step, dichotomic]),
        'strategy must be continue, restart, step or dichotomic').
allowed(from, Given, From, From is Given, 'from must be a number').
allowed(to, Given, To, To is Given, 'to must be a number').
allowed(delta, Given, Delta, ( Delta is Given, Delta > 0 ), 'delta must be above 0').
allowed(factor, Given, Factor, ( Factor is Given, Factor > 0, Factor =< 1 ),
        'factor must be above 0 and at most 1').
allowed(timeout, Given, Seconds, ( Seconds is Given, Seconds >= 0 ), 'timeout must be in seconds, or 0').
allowed(probe_timeout, Given, Given, true, '').
allowed(solutions, Which, Which, memberchk(Which, [one, all]), 'solutions must be one or all').
allowed(report_success, Goal, Goal, is_reporter(Goal), Advice) :- reporter_advice(Advice).
allowed(report_failure, Goal, Goal, is_reporter(Goal), Advice) :- reporter_advice(Advice).
allowed(report_timeout, Goal, Goal, is_reporter(Goal), Advice) :- reporter_advice(Advice).

is_reporter(Reporter) :-
    ( Reporter = Goal/Count -> integer(Count), between(0, 3, Count) ; Goal = Reporter ),
    callable(Goal).

reporter_advice('a report field must be a goal, or Goal/N to call it with N from 0 to 3 arguments').

setting(Field, Settings, Value) :-
    memberchk(Field-Found, Settings),
    Value = Found.

field(Settings, Field, Value) :- setting(Field, Settings, Value).
