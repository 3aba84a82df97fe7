% How the recording interpreter treats each kind of goal.

:- module(why_not_goals, [goal_kind/3]).
:- autoloadable(false).

%!  goal_kind(+Goal, +Module, -Kind) is det.
%   Kind says how Goal, which is no control construct, is run.
%
%   - constraint: posted and recorded.
%   - search: run on the real variables, whose values become decisions.
%   - same_as(Body), around(Position, Then): another goal, or one of its arguments and then Then.
%   - clauses(Owner, Module, Head): interpreted; Owner is program or library.
%   - native(Needed): called, with values for all variables or for some arguments(Positions).
goal_kind(Goal, Module, Kind) :-
    must_be(callable, Goal),
    functor(Goal, Name, Arity),
    (   predicate_property(Module:Goal, defined),
        predicate_property(Module:Goal, implementation_module(Home))
    ->  (   module_property(Home, class(user)), \+ predicate_property(Home:Goal, built_in)
        ->  interpreted(program, Home, Goal, Module, Kind)
        ;   library_kind(Name/Arity, Home, Goal, Module, Kind)
        )
    ;   Kind = native(all)
    ).

library_kind(Indicator, Home, Goal, Module, Kind) :-
    (   constraint(Indicator) -> Kind = constraint
    ;   search(Indicator) -> Kind = search
    ;   wrapper(Goal, Kind) -> true
    ;   Goal = dif(A, B), maplist(is_number_or_twinned, [A, B]) -> Kind = constraint
    ;   calls_goals(Home) -> interpreted(library, Home, Goal, Module, Kind)
    ;   needs_arguments(Indicator, Positions) -> Kind = native(arguments(Positions))
    ;   needs_values(Indicator, Home:Goal) -> Kind = native(all)
    ;   Kind = native(arguments([]))
    ).

is_number_or_twinned(X) :- ( integer(X) -> true ; get_attr(X, why_not_record, twin(_, _)) ).

interpreted(Owner, Home, Goal, Module, Kind) :-
    (   member(Property, [tabled, ssu, built_in]), predicate_property(Home:Goal, Property)
    ->  Kind = native(all)
    ;   predicate_property(Home:Goal, meta_predicate(Spec))
    ->  Goal =.. [Name|Arguments],
        Spec =.. [_|Modes],
        maplist(qualified(Module), Modes, Arguments, Qualified),
        Head =.. [Name|Qualified],
        Kind = clauses(Owner, Home, Head)
    ;   Kind = clauses(Owner, Home, Goal)
    ).

qualified(Module, Mode, Argument, Qualified) :-
    (   ( integer(Mode) ; memberchk(Mode, [:, ^, //]) ), \+ subsumes_term(_:_, Argument)
    ->  Qualified = Module:Argument
    ;   Qualified = Argument
    ).

% The libraries whose predicates may post constraints, themselves or through a goal they are given.
calls_goals(Home) :-
    ( memberchk(Home, [apply, yall, lambda, reif, clpz]) -> true ; sub_atom(Home, 0, _, _, eclipse_) ).

wrapper(call(_), around(1, true)).
wrapper(time(_), around(1, true)).
wrapper(catch(_, _, _), around(1, true)).
wrapper(once(_), around(1, !)).
wrapper(call_with_time_limit(_, _), around(2, !)).
wrapper(minimize(_, _), around(1, !)).
wrapper(bb_min(_, _, _), around(1, !)).
wrapper(ignore(Goal), same_as((Goal -> true ; true))).
wrapper(phrase(Body, List), same_as(phrase(Body, List, []))).
wrapper(phrase(Body, List, Rest), same_as((Start = List, End = Rest, Goal))) :-
    nonvar(Body),
    dcg_translate_rule((body --> Body), (body(Start, End) :- Goal)).
wrapper(Goal, same_as(Called)) :-
    Goal =.. [call, Closure|Extra],
    extended(Closure, Extra, Called).

extended(Closure, Extra, Goal) :-
    must_be(callable, Closure),
    (   Closure = Module:Inner
    ->  extended(Inner, Extra, Plain),
        Goal = Module:Plain
    ;   Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

constraint(Indicator) :-
    memberchk(Indicator,
              [ (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (in)/2, (ins)/2, (in_set)/2, (::)/2,
                (#\)/1, (#\)/2, (#/\)/2, (#\/)/2, (#==>)/2, (#<==)/2, (#<==>)/2,
                all_different/1, all_distinct/1, automaton/3, automaton/8, chain/2, circuit/1,
                cumulative/1, cumulative/2, disjoint2/1, element/3, global_cardinality/2,
                global_cardinality/3, lex_chain/1, nvalue/2, scalar_product/4, serialized/2, sum/3,
                tuples_in/2, zcompare/3
              ]).

search(Indicator) :- memberchk(Indicator, [label/1, labeling/2, indomain/1, indomain/2, search/6]).

% These would enumerate, given a variable whose value only the solver knows.
needs_arguments(length/2, [2]).
needs_arguments(nth0/3, [1]).
needs_arguments(nth1/3, [1]).
needs_arguments(nth0/4, [1]).
needs_arguments(nth1/4, [1]).
needs_arguments(arg/3, [1]).

% These look at values or domains and raise no error without them. So do the goals that a
% meta-predicate such as findall/3 or \+ runs, which leave no constraints behind.
needs_values(Name/_, Goal) :-
    (   memberchk(Name, [var, nonvar, integer, number, atomic, ground, ==, \==, \=, @<, @>, @=<, @>=,
                         compare, sort, msort, keysort, format, fd_var, fd_inf, fd_sup, fd_size, fd_dom,
                         fd_set, fd_degree])
    ->  true
    ;   predicate_property(Goal, meta_predicate(_))
    ).
