/* Unit tests. Between begin_tests/1,2 and end_tests/1, clauses go into a module of
   their own that inherits from the file's, and each test/1,2 clause becomes a test.
   Reports go to standard error. */

:- module(plunit,
          [ begin_tests/1, begin_tests/2, current_test/5, current_test_unit/2,
            end_tests/1, load_test_files/1, run_tests/0, run_tests/1,
            set_test_options/1
          ]).

:- multifile system:term_expansion/2.
:- dynamic
    unit/3,         % unit(Name, Module, Options)
    open_unit/3,    % open_unit(Name, Module, EnclosingModule), innermost first
    outcome/1.      % passed, failed or blocked, one for each test of this run

%!  begin_tests(+Unit) is det.
%   Starts a unit of tests.
begin_tests(Unit) :- begin_tests(Unit, []).

%!  begin_tests(+Unit, +Options) is det.
%   Starts a unit with blocked(Why), condition(Goal), setup(Goal) or cleanup(Goal).
begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    atom_concat(plunit_, Unit, Module),
    '$set_source_module'(Enclosing, Module),
    set_module(Module:base(Enclosing)),
    discontiguous(Module:'$test'/4),
    discontiguous(Module:'$test_body'/2),
    retractall(unit(Unit, _, _)),
    assertz(unit(Unit, Module, Options)),
    asserta(open_unit(Unit, Module, Enclosing)).

%!  end_tests(+Unit) is det.
%   Ends the unit that begin_tests/1,2 started.
end_tests(Unit) :-
    (   once(open_unit(Innermost, _, Enclosing)), Innermost == Unit
    ->  once(retract(open_unit(Unit, _, _))),
        '$set_source_module'(_, Enclosing)
    ;   existence_error(open_test_unit, Unit)
    ).

test_clauses(Head, Body, ['$test'(Name, Place, Options, Id-Vars), ('$test_body'(Id, Vars) :- Body)]) :-
    prolog_load_context(module, Module),
    open_unit(_, Module, _),
    ( Head = test(Name) -> Written = [] ; Head = test(Name, Written) ),
    ( is_list(Written) -> Given = Written ; Given = [Written] ),
    maplist(test_option, Given, Options),
    term_variables(Options, Vars),
    ( source_location(File, Line) -> Place = File:Line ; Place = user:0 ),
    gensym(test, Id).

test_option(Written, Option) :-
    must_be(callable, Written),
    (   Written =.. [Operator, _, _], memberchk(Operator, [=, ==, =:=, =@=])
    ->  Option = true(Written)
    ;   synonym(Written, Meant)
    ->  Option = Meant
    ;   memberchk(Written, [true(_), all(_), set(_), fail, throws(_), nondet, forall(_), blocked(_),
                            fixme(_), condition(_), setup(_), cleanup(_), sto(_), timeout(_)])
    ->  Option = Written
    ;   domain_error(test_option, Written)
    ).

synonym(true, true(true)).
synonym(false, fail).
synonym(exception(Ball), throws(Ball)).
synonym(error(Formal), throws(error(Formal, _))).
synonym(error(Formal, Context), throws(error(Formal, Context))).

%!  current_test_unit(?Unit, ?Options) is nondet.
%   Unit is loaded and has Options.
current_test_unit(Unit, Options) :- unit(Unit, _, Options).

%!  current_test(?Unit, ?Test, ?Line, -Body, -Options) is nondet.
%   Unit has this Test, written at Line.
current_test(Unit, Test, Line, Body, Options) :- test(Unit, Test, _:Line, Body, Options).

test(Unit, Test, Place, Module:'$test_body'(Id, Vars), Options) :-
    unit(Unit, Module, _),
    current_predicate(Module:'$test'/4),
    Module:'$test'(Test, Place, Options, Id-Vars).

%!  set_test_options(+Options) is det.
%   Accepts SWI-Prolog's settings; tests are always loaded and run only on request.
set_test_options(Options) :- must_be(list, Options).

%!  load_test_files(+Options) is det.
%   Loads the .plt file beside each loaded source file that has one.
load_test_files(_) :-
    forall(( source_file(Source),
             file_name_extension(Base, _, Source),
             file_name_extension(Base, plt, Tests),
             exists_file(Tests) ),
           ( ( module_property(Module, file(Source)) -> true ; Module = user ),
             ensure_loaded(Module:Tests) )).

%!  run_tests is semidet.
%   Runs every unit, and fails if a test does.
run_tests :-
    findall(Unit, unit(Unit, _, _), Units),
    run_tests(Units).

%!  run_tests(+Which) is semidet.
%   Runs a Unit, a Unit:Test or Unit:Tests, or a list of those, and fails if a test does.
run_tests(Which) :-
    retractall(outcome(_)),
    forall(one_of(Which, Spec), run_unit(Spec)),
    maplist(outcomes, [passed, failed, blocked], [Passed, Failed, Blocked]),
    ( Blocked > 0 -> summary("~d ~w blocked", Blocked) ; true ),
    (   Failed > 0
    ->  summary("~d ~w failed", Failed),
        summary("~d ~w passed", Passed),
        fail
    ;   Passed =:= 0
    ->  format(user_error, "% No tests to run~n", [])
    ;   summary("All ~d ~w passed", Passed)
    ).

one_of(Items, Item) :- ( is_list(Items) -> member(Item, Items) ; Item = Items ).

outcomes(Outcome, Count) :- aggregate_all(count, outcome(Outcome), Count).

summary(Format, Count) :-
    ( Count =:= 1 -> Noun = test ; Noun = tests ),
    format(user_error, "% ~@~n", [format(Format, [Count, Noun])]).

run_unit(Spec) :-
    must_be(nonvar, Spec),
    ( Spec = Unit:Tests -> true ; Unit = Spec ),
    ( unit(Unit, Module, Options) -> true ; existence_error(unit_test, Unit) ),
    format(user_error, "% PL-Unit: ~w ", [Unit]),
    guarded(Module, Options, unit(Unit),
            forall(( one_of(Tests, Test), test(Unit, Test, Place, Body, TestOptions) ),
                   run_test(test(Test, Place), Module, Body, TestOptions))),
    format(user_error, " done~n", []).

run_test(Subject, Module, Body, Options) :-
    option(forall(Generator), Options, true),
    forall(Module:Generator,
           guarded(Module, Options, Subject,
                   ( verdict(Module, Body, Options, Verdict), record(Verdict, Subject, Options) ))).

% Runs Goal under the blocked, condition, setup and cleanup options.
guarded(Module, Options, Subject, Goal) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    (   memberchk(blocked(Why), Options)
    ->  assertz(outcome(blocked)),
        report('%', Subject, "blocked: ~w", [Why])
    ;   attempt(Module:Condition, Applies),
        (   Applies == failed
        ->  true
        ;   Applies = raised(Ball)
        ->  record(wrong("condition raised ~p", [Ball]), Subject, [])
        ;   attempt(Module:Setup, Ready),
            (   Ready = succeeded(_)
            ->  call_cleanup(Goal, Module:Cleanup)
            ;   record(wrong("setup did not succeed: ~p", [Ready]), Subject, [])
            )
        )
    ).

attempt(Goal, Result) :-
    (   catch(( call_cleanup(Goal, Done = true),
                ( Done == true -> Result = succeeded(det) ; Result = succeeded(nondet) ) ),
              Ball, Result = raised(Ball))
    ->  true
    ;   Result = failed
    ).

verdict(Module, Body, Options, Verdict) :-
    (   member(Option, Options), all_solutions(Option, Body, Goal, Check)
    ->  attempt(Goal, Result),
        judge(Result, Module, [true(Check)], Verdict)
    ;   attempt(Body, Result),
        judge(Result, Module, Options, Verdict)
    ).

all_solutions(all(Test), Body, findall(Template, Body, Found), Check) :-
    Test =.. [Operator, Template, Expected],
    Check = maplist(Operator, Found, Expected).
all_solutions(set(Test), Body, ( findall(Template, Body, All), sort(All, Found) ), Check) :-
    Test =.. [Operator, Template, Unsorted],
    sort(Unsorted, Expected),
    Check = maplist(Operator, Found, Expected).

judge(failed, _, Options, Verdict) :-
    ( memberchk(fail, Options) -> Verdict = right ; Verdict = wrong("failed", []) ).
judge(raised(Ball), _, Options, Verdict) :-
    (   memberchk(throws(Expected), Options)
    ->  (   subsumes_term(Expected, Ball)
        ->  Verdict = right
        ;   Verdict = wrong("raised ~p, not ~p", [Ball, Expected])
        )
    ;   Verdict = wrong("raised ~p", [Ball])
    ).
judge(succeeded(Choices), Module, Options, Verdict) :-
    (   memberchk(fail, Options)
    ->  Verdict = wrong("succeeded, but should fail", [])
    ;   memberchk(throws(Expected), Options)
    ->  Verdict = wrong("succeeded, but should raise ~p", [Expected])
    ;   member(true(Check), Options),
        \+ attempt(Module:Check, succeeded(_))
    ->  Verdict = wrong("wrong answer: ~p does not hold", [Check])
    ;   Choices == nondet, \+ memberchk(nondet, Options)
    ->  Verdict = untidy
    ;   Verdict = right
    ).

record(right, _, _) :-
    assertz(outcome(passed)),
    format(user_error, ".", []).
record(untidy, Subject, _) :-
    assertz(outcome(passed)),
    report('Warning:', Subject, "succeeded with a choice point", []).
record(wrong(Format, Arguments), Subject, Options) :-
    (   memberchk(fixme(Why), Options)
    ->  report('%', Subject, "known to fail: ~w", [Why])
    ;   assertz(outcome(failed)),
        report('ERROR:', Subject, Format, Arguments)
    ).

report(Prefix, Subject, Format, Arguments) :-
    (   Subject = test(Name, File:Line)
    ->  format(user_error, "~N~w ~w:~d: test ~w: ", [Prefix, File, Line, Name])
    ;   Subject = unit(Name),
        format(user_error, "~N~w unit ~w: ", [Prefix, Name])
    ),
    format(user_error, Format, Arguments),
    nl(user_error).

system:term_expansion(Clause, Clauses) :-
    nonvar(Clause),
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    compound(Head),
    compound_name_arity(Head, test, _),
    plunit:test_clauses(Head, Body, Clauses).
