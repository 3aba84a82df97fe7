% Job shop scheduling: each job visits machines in a fixed order, a machine does one
% step at a time, and everything should finish as early as possible.
%
%     fidelog examples/job_shop.pl -g main -t halt

:- use_module(library(clpfd)).

% job(Name, Steps), where a step is Machine-Duration
job(axle,    [saw-3, lathe-2, paint-2]).
job(bracket, [saw-2, paint-1, lathe-4]).
job(crank,   [lathe-4, paint-3]).
job(disc,    [paint-2, saw-3, lathe-1]).

main :-
    schedule(Steps, End),
    format("All done at time ~d.~n", [End]),
    machines(Machines),
    maplist(print_machine(Steps, End), Machines).

machines(Machines) :- setof(M, J^Ss^D^( job(J, Ss), member(M-D, Ss) ), Machines).

% A step is step(Job, Machine, Start, Duration).
schedule(Steps, End) :-
    aggregate_all(sum(D), ( job(_, Route), member(_-D, Route) ), Horizon),
    End in 0..Horizon,
    findall(Job-Route, job(Job, Route), Jobs),
    maplist(job_steps(End), Jobs, Nested),
    append(Nested, Steps),
    machines(Machines),
    maplist(no_overlap(Steps), Machines),
    maplist(arg(3), Steps, Starts),
    labeling([min(End)], [End|Starts]).

job_steps(End, Job-Route, Steps) :-
    foldl(next_step(Job), Route, Steps, 0, Finish),
    Finish #=< End.

next_step(Job, Machine-Duration, step(Job, Machine, Start, Duration), Ready, Finish) :-
    Start #>= Ready,
    Finish #= Start + Duration.

no_overlap(Steps, Machine) :-
    include(on_machine(Machine), Steps, Queue),
    maplist(arg(3), Queue, Starts),
    maplist(arg(4), Queue, Durations),
    serialized(Starts, Durations).

on_machine(Machine, step(_, Machine, _, _)).

% One column for each unit of time, showing the initial of the job.
print_machine(Steps, End, Machine) :-
    findall(Mark, ( between(1, End, Time), mark(Steps, Machine, Time, Mark) ), Marks),
    format("~w~t~7|~s~n", [Machine, Marks]).

mark(Steps, Machine, Time, Mark) :-
    (   member(step(Job, Machine, Start, Duration), Steps),
        Start < Time, Time =< Start + Duration
    ->  atom_codes(Job, [Mark|_])
    ;   Mark = 0'.
    ).
