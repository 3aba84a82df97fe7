% Measuring what a goal uses, and the calls that tune memory or guard against other threads.

:- module('$resources',
          [ time/1, profile/1, statistics/0, set_prolog_stack/2,
            garbage_collect_atoms/0, garbage_collect_clauses/0, trim_stacks/0,
            with_mutex/2, thread_self/1
          ]).

:- meta_predicate time(0), profile(0), with_mutex(+, 0).

%!  time(:Goal) is nondet.
%   Calls Goal, and reports the inferences and the time for each solution on standard error.
time(Goal) :-
    usage(Start),
    Since = since(Start),
    '$choices'(Before),
    (   catch(Goal, Ball, ( report(Since), throw(Ball) )),
        '$choices'(After),
        report(Since),
        (   After =:= Before + 1
        ->  !
        ;   ( true ; usage(Again), nb_setarg(1, Since, Again), fail )
        )
    ;   report(Since),
        fail
    ).

%!  profile(:Goal) is semidet.
%   The first solution of time/1; there is no profiler.
profile(Goal) :- time(Goal), !.

usage(time(Inferences, Cpu, Wall)) :-
    get_time(Wall),
    statistics(cputime, Cpu),
    statistics(inferences, Inferences).

used_since(time(Inferences0, Cpu0, Wall0), time(Inferences, Cpu, Wall)) :-
    usage(time(Inferences1, Cpu1, Wall1)),
    Inferences is Inferences1 - Inferences0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0.

report(since(Start)) :-
    used_since(Start, time(Inferences, Cpu, Wall)),
    Share is min(100, round(100 * Cpu / max(Wall, 1.0e-6))),
    Lips is round(Inferences / max(Cpu, 1.0e-6)),
    format(user_error, "~N% ~D inferences, ~3f CPU in ~3f seconds (~d% CPU, ~d Lips)~n",
           [Inferences, Cpu, Wall, Share, Lips]).

%!  statistics is det.
%   Reports the time and the memory used on standard error.
statistics :-
    usage(time(Inferences, Cpu, _)),
    statistics(stack, Used),
    statistics(stack_limit, Limit),
    statistics(collections, Collections),
    format(user_error, "~N% ~3f seconds of CPU time for ~D inferences~n", [Cpu, Inferences]),
    format(user_error, "% ~D of ~D bytes in use, after ~D collections~n", [Used, Limit, Collections]).

%!  set_prolog_stack(+Stack, +Setting) is det.
%   With limit(Bytes), raises the memory limit to Bytes; other settings change nothing.
set_prolog_stack(Stack, Setting) :-
    (   ( var(Stack) ; var(Setting) )
    ->  throw(error(instantiation_error, _))
    ;   Setting = limit(Expression)
    ->  current_prolog_flag(stack_limit, Old),
        New is max(Old, integer(Expression)),
        set_prolog_flag(stack_limit, New)
    ;   true
    ).

%!  garbage_collect_atoms is det.
%   The same as garbage_collect/0.
garbage_collect_atoms :- garbage_collect.

%!  garbage_collect_clauses is det.
%   The same as garbage_collect/0.
garbage_collect_clauses :- garbage_collect.

%!  trim_stacks is det.
%   The same as garbage_collect/0.
trim_stacks :- garbage_collect.

%!  with_mutex(+Mutex, :Goal) is semidet.
%   The same as once/1, as there is one thread.
with_mutex(_, Goal) :- call(Goal), !.

%!  thread_self(-Thread) is det.
%   Thread is main, the only one.
thread_self(main).
