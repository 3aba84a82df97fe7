/* The four-port tracer. While it is on, the program's predicates are wrapped with traced/1,
   which interprets their clauses; while it is off, none is.

   The global variable '$trace_mode' is off, creep, leap (to a spy point) or skip(Depth), and
   '$trace_depth' is the depth of the goal that is running. */

:- module('$tracer',
          [ trace/0, notrace/0, notrace/1, tracing/0, spy/1, nospy/1, nospyall/0,
            debug/0, nodebug/0, debugging/0, '$debug_query'/1
          ]).

:- meta_predicate notrace(0), spy(:), nospy(:), '$debug_query'(:).

:- dynamic spy_point/3.

%!  trace is det.
%   Shows each goal from here on at its call, exit, redo and fail ports.
trace :- switch(creep).

%!  notrace is det.
%   Stops tracing; spy points stay in force.
notrace :- ( spy_point(_, _, _) -> switch(leap) ; switch(off) ).

%!  notrace(:Goal) is semidet.
%   Calls Goal once without tracing it.
notrace(Goal) :-
    mode(Mode),
    setup_call_cleanup(nb_setval('$trace_mode', off), once(Goal), nb_setval('$trace_mode', Mode)).

%!  tracing is semidet.
%   The tracer is showing every goal.
tracing :- mode(creep).

%!  debug is det.
%   Makes the tracer stop at spy points.
debug :- ( mode(off) -> switch(leap) ; true ).

%!  nodebug is det.
%   Switches the tracer off, spy points included.
nodebug :- switch(off).

%!  debugging is det.
%   Prints whether the tracer is on, and the spy points.
debugging :-
    ( mode(off) -> State = off ; State = on ),
    print_message(informational, format('Debug mode is ~w', [State])),
    forall(spy_point(Name, Arity, Module), announce('Spy point on', Module:Name/Arity)).

%!  spy(:Predicates) is det.
%   Starts the tracer whenever a predicate with this Name, or Name/Arity, is called.
spy(Spec) :-
    findall(Predicate, named(Spec, Predicate), Predicates),
    ( Predicates == [] -> Spec = _:Plain, existence_error(procedure, Plain) ; true ),
    forall(member(Module:Name/Arity, Predicates),
           (   retractall(spy_point(Name, Arity, Module)),
               assertz(spy_point(Name, Arity, Module)),
               announce('Spy point on', Module:Name/Arity)
           )),
    ( tracing -> switch(creep) ; switch(leap) ).

%!  nospy(:Predicates) is det.
%   Removes spy points.
nospy(Spec) :-
    forall(( named(Spec, Module:Name/Arity), retract(spy_point(Name, Arity, Module)) ),
           announce('Spy point removed from', Module:Name/Arity)),
    ( mode(leap) -> notrace ; true ).

%!  nospyall is det.
%   Removes every spy point.
nospyall :-
    retractall(spy_point(_, _, _)),
    ( mode(leap) -> notrace ; true ).

named(Module:Spec, Predicate) :-
    must_be(nonvar, Spec),
    (   is_list(Spec)
    ->  member(One, Spec),
        strip_module(Module:One, Inner, Plain),
        named(Inner:Plain, Predicate)
    ;   ( Spec = Name/Arity -> true ; Spec = Name//Less -> Arity is Less + 2 ; Name = Spec ),
        must_be(atom, Name),
        ( integer(Arity) -> true ; current_predicate(Module:Name/Arity) ),
        functor(Head, Name, Arity),
        predicate_property(Module:Head, implementation_module(Home)),
        Predicate = Home:Name/Arity
    ).

announce(Words, Module:Predicate) :-
    ( Module == user -> Shown = Predicate ; Shown = Module:Predicate ),
    print_message(informational, format('~w ~q', [Words, Shown])).

mode(Mode) :- ( nb_current('$trace_mode', Now) -> Mode = Now ; Mode = off ).

switch(Mode) :-
    nb_setval('$trace_mode', Mode),
    ( Mode == off -> set_prolog_flag(debug, false) ; set_prolog_flag(debug, true) ),
    ( Mode == creep -> '$trace_predicates'(true) ; '$trace_predicates'(false) ),
    forall(( Mode \== off, spy_point(Name, Arity, Module) ), '$trace_predicate'(Module:Name/Arity)).

% The toplevel runs a query through this while the tracer is on, or if the query says trace.
'$debug_query'(Module:Goal) :-
    mode(Mode),
    ( Mode = skip(_) -> switch(creep) ; Mode == leap -> notrace ; switch(Mode) ),
    opaque(Goal, Module, 1).

traced(Module:Goal) :-
    (   is_shown(Module:Goal)
    ->  ( nb_current('$trace_depth', Outer), integer(Outer) -> Depth is Outer + 1 ; Depth = 1 ),
        box(Goal, Module, Depth)
    ;   '$call_clauses'(Module:Goal)
    ).

is_shown(Goal) :-
    mode(Mode),
    ( Mode == creep -> true ; Mode == leap, is_spied(Goal) ).

is_spied(Module:Goal) :-
    functor(Goal, Name, Arity),
    spy_point(Name, Arity, Home),
    predicate_property(Module:Goal, implementation_module(Home)),
    !.

% Interprets a goal that keeps its cuts to itself.
opaque(Goal, Module, Depth) :-
    must_be(callable, Goal),
    '$choices'(Cut),
    body(Goal, Module, Depth, Cut).

body(Goal, Module, Depth, _) :- \+ callable(Goal), !, opaque(Goal, Module, Depth).
body(true, _, _, _) :- !.
body(!, _, _, Cut) :- !, '$cut'(Cut).
body((A, B), Module, Depth, Cut) :- !, body(A, Module, Depth, Cut), body(B, Module, Depth, Cut).
body((Either ; Or), Module, Depth, Cut) :- !,
    (   nonvar(Either), Either = (If -> Then)
    ->  ( opaque(If, Module, Depth) -> body(Then, Module, Depth, Cut) ; body(Or, Module, Depth, Cut) )
    ;   nonvar(Either), Either = (If *-> Then)
    ->  ( opaque(If, Module, Depth) *-> body(Then, Module, Depth, Cut) ; body(Or, Module, Depth, Cut) )
    ;   ( body(Either, Module, Depth, Cut) ; body(Or, Module, Depth, Cut) )
    ).
body('|'(Either, Or), Module, Depth, Cut) :- !, body((Either ; Or), Module, Depth, Cut).
body((If -> Then), Module, Depth, Cut) :- !,
    ( opaque(If, Module, Depth) -> body(Then, Module, Depth, Cut) ).
body((If *-> Then), Module, Depth, Cut) :- !, opaque(If, Module, Depth), body(Then, Module, Depth, Cut).
body(\+ Goal, Module, Depth, _) :- !, \+ opaque(Goal, Module, Depth).
body(call(Goal), Module, Depth, _) :- !, opaque(Goal, Module, Depth).
body(Module:Goal, _, Depth, Cut) :- atom(Module), !, body(Goal, Module, Depth, Cut).
body(Goal, Module, Depth, _) :-
    (   is_shown(Module:Goal), \+ is_command(Goal)
    ->  box(Goal, Module, Depth)
    ;   call(Module:Goal)
    ).

is_command(Goal) :-
    memberchk(Goal, [trace, notrace, debug, nodebug, debugging, spy(_), nospy(_), nospyall, halt]).

% A goal that leaves no choices is not entered again, so it has no redo or fail port after its exit.
box(Goal, Module, Depth) :-
    port('Call', Module:Goal, Depth),
    '$choices'(Before),
    (   catch(inside(Goal, Module, Depth), Ball,
              ( port('Exception', Module:Goal, Depth), throw(Ball) )),
        '$choices'(After)
    ;   port('Fail', Module:Goal, Depth),
        fail
    ),
    (   After =:= Before + 1
    ->  !,
        port('Exit', Module:Goal, Depth)
    ;   (   port('Exit', Module:Goal, Depth)
        ;   port('Redo', Module:Goal, Depth),
            fail
        )
    ).

inside(Goal, Module, Depth) :-
    ( nb_current('$trace_depth', Outer) -> true ; Outer = 0 ),
    b_setval('$trace_depth', Depth),
    (   '$interpretable'(Module:Goal, Home)
    ->  with_qualified_arguments(Goal, Module, Call),
        clauses(Call, Home, Depth)
    ;   call(Module:Goal)
    ),
    b_setval('$trace_depth', Outer).

clauses(Goal, Module, Depth) :-
    (   mode(creep), \+ predicate_property(Module:Goal, ssu)
    ->  Deeper is Depth + 1,
        '$choices'(Cut),
        clause(Module:Goal, Body),
        body(Body, Module, Deeper, Cut)
    ;   '$call_clauses'(Module:Goal)
    ).

with_qualified_arguments(Goal, Module, Call) :-
    (   predicate_property(Module:Goal, meta_predicate(Spec))
    ->  Goal =.. [Name|Arguments],
        Spec =.. [_|Kinds],
        maplist(qualified(Module), Kinds, Arguments, Qualified),
        Call =.. [Name|Qualified]
    ;   Call = Goal
    ).

qualified(Module, Kind, Argument, Qualified) :-
    (   ( integer(Kind) ; memberchk(Kind, [:, ^, //]) ), \+ ( nonvar(Argument), Argument = _:_ )
    ->  Qualified = Module:Argument
    ;   Qualified = Argument
    ).

port(Port, Goal, Depth) :-
    mode(Mode),
    (   Mode == creep
    ->  ask(Port, Goal, Depth)
    ;   ( Mode = skip(Level), Depth =< Level ; Mode == leap, is_spied(Goal) )
    ->  switch(creep),
        ask(Port, Goal, Depth)
    ;   true
    ).

% Without a terminal, the tracer creeps by itself.
ask(Port, Module:Goal, Depth) :-
    ( is_spied(Module:Goal) -> Mark = (*) ; Mark = ' ' ),
    ( Module == user -> Shown = Goal ; Shown = Module:Goal ),
    format(string(Line), ' ~w ~w: (~d) ~W',
           [Mark, Port, Depth, Shown,
            [quoted(true), portray(true), max_depth(10), spacing(next_argument)]]),
    flush_output(user_output),
    format(user_error, '~N', []),
    string_concat(Line, " ? ", Question),
    (   '$ask_key'(Question, Key)
    ->  (   action(Keys, Action, _), memberchk(Key, Keys)
        ->  format(user_error, '~w~n', [Action]),
            act(Action, Port, Depth)
        ;   format(user_error, '~n', []),
            forall(action([Code|_], Action, Meaning),
                   format(user_error, '     ~c  ~w~t~18|~w~n', [Code, Action, Meaning])),
            ask(Port, Module:Goal, Depth)
        )
    ;   format(user_error, '~w~n', [Line])
    ).

action([0'c, 0' , 0'\n, 0'\r], creep, 'go to the next port (also space or Enter)').
action([0's], skip, 'run this goal without tracing it').
action([0'l], leap, 'run on to the next spy point').
action([0'n], nodebug, 'switch the tracer off and run on').
action([0'a, -1], abort, 'end the query').

act(creep, _, _).
act(skip, Port, Depth) :-
    ( memberchk(Port, ['Call', 'Redo']) -> switch(skip(Depth)) ; true ).
act(leap, _, _) :- switch(leap).
act(nodebug, _, _) :- switch(off).
act(abort, _, _) :- notrace, abort.
