/* Rewrites a clause in ECLiPSe notation as plain Prolog: structs become terms, loops
   become predicates, and constraints and arithmetic learn about arrays. */

:- module(eclipse_rewrite, [rewritten_clause/3]).
:- autoloadable(false).

:- use_module(library(eclipse/arithmetic)).
:- use_module(library(eclipse/clashes)).
:- use_module(library(eclipse/expressions)).
:- use_module(library(eclipse/iterators)).
:- use_module(library(eclipse/structs)).

%!  rewritten_clause(+Written, +Module, -Clause) is det.
%   Clause means in Module what Written means to ECLiPSe.
rewritten_clause(Written, Module, Clause) :-
    expand_structs(Written, Term),
    clause_parts(Term, Module, Clause).

clause_parts((:- Goal0), Module, (:- Goal)) :- !, goal(Module, Goal0, Goal).
clause_parts((?- Goal0), Module, (:- Goal)) :- !, goal(Module, Goal0, Goal).
clause_parts((Head --> Body), Module, Clause) :-
    !,
    dcg_translate_rule((Head --> Body), Translated),
    clause_parts(Translated, Module, Clause).
clause_parts((Head :- Body0), Module, (Head :- Body)) :-
    !,
    note_definition(Module, Head),
    goal(Module, Body0, Body).
clause_parts(Fact, Module, Fact) :- note_definition(Module, Fact).

goal(_, Goal, Goal) :- \+ callable(Goal), !.
goal(Module, do(Specs, Body0), (Before, Call)) :-
    !,
    gensym('__aux_do_', Name),
    loop_clauses(Specs, Body0, Name, Before0, Call, [Stop, (Head :- Step0)]),
    goal(Module, Before0, Before),
    goal(Module, Step0, Step),
    compile_aux_clauses([Stop, (Head :- Step)]).
goal(Module, Library:Goal0, Goal) :-
    nonvar(Goal0),
    library_kind(Library, Kind),
    !,
    library_goal(Kind, Module, Goal0, Goal).
goal(Module, Goal0, Goal) :-
    compound(Goal0),
    compound_name_arguments(Goal0, Name, Arguments0),
    length(Arguments0, Arity),
    goal_positions(Name, Arity, Positions),
    !,
    foldl(argument(Module, Positions), Arguments0, Arguments, 1, _),
    compound_name_arguments(Goal, Name, Arguments).
goal(Module, Goal, eclipse_expressions:post(Module, Goal)) :- is_constraint(Goal), !.
goal(Module, Goal0, Goal) :- arithmetic_goal(Goal0, Module, Goal), !.
goal(Module, Goal, eclipse_clashes:resolve(Module, Goal)) :- clashes(Goal), !.
goal(_, Goal, Goal).

argument(Module, Positions, Argument0, Argument, Here, Next) :-
    ( memberchk(Here, Positions) -> goal(Module, Argument0, Argument) ; Argument = Argument0 ),
    Next is Here + 1.

goal_positions(Name, Arity, Positions) :-
    calls(Indicators, Positions),
    memberchk(Name/Arity, Indicators),
    !.

calls([(',')/2, (;)/2, (->)/2, (*->)/2, forall/2], [1, 2]).
calls([(\+)/1, not/1, once/1, ignore/1, call/1, time/1, (initialization)/1, (initialization)/2,
       minimize/2, bb_min/3, bb_min/6], [1]).
calls([findall/3, findall/4, bagof/3, setof/3, aggregate_all/3, (^)/2, call_with_time_limit/2], [2]).
calls([catch/3, block/3], [1, 3]).
calls([setup_call_cleanup/3], [1, 2, 3]).

library_kind(Library, Kind) :-
    ground(Library),
    (   Library = [First|_] -> library_kind(First, Kind)
    ;   memberchk(Library, [ic, fd, ic_kernel, ic_search, fd_search, suspend]) -> Kind = solver
    ;   memberchk(Library, [ic_global, fd_global, ic_global_gac, fd_global_gac, ic_cumulative,
                            ic_edge_finder, ic_edge_finder3]) -> Kind = global
    ;   memberchk(Library, [eclipse_language, listut, util, matrix_util]) -> Kind = plain
    ).

% A prefix asks for the library's predicate, even if the program has one of that name.
library_goal(Kind, Module, Goal0, Goal) :-
    (   Kind \== plain, comparison(Goal0, _, _, _)
    ->  Goal = eclipse_expressions:post(Module, Goal0)
    ;   Kind == global, Goal0 = alldifferent(Collection)
    ->  Goal = eclipse_globals:all_distinct_in(Collection)
    ;   clashes(Goal0)
    ->  Goal = eclipse_clashes:eclipse_meaning(Goal0)
    ;   functor(Goal0, Name, Arity),
        member(Library, [eclipse_globals, eclipse_constraints]),
        module_property(Library, exports(Exports)),
        memberchk(Name/Arity, Exports)
    ->  Goal = Library:Goal0
    ;   goal(Module, Goal0, Goal)
    ).
