/* Explaining why a goal has no solution.

   The goal is run again by the interpreter of why_not/record, which gives the
   constraints of the branch that got furthest; why_not/minimal cuts those down, and
   why_not/report prints them. Nothing is recorded in an ordinary run. */

:- module(why_not, [conflict/2, why_not/1]).

:- use_module(library(why_not/minimal)).
:- use_module(library(why_not/record)).
:- use_module(library(why_not/report)).

:- meta_predicate why_not(0), conflict(0, -).

%!  why_not(:Goal) is det.
%   Prints a minimal set of the constraints of Goal that cannot hold together, or why there is none.
why_not(Goal) :-
    ( nb_current('$variable_names', Given), is_list(Given) -> true ; Given = [] ),
    copy_term_nat(Goal-Given, Plain-Names),
    diagnosis(Goal, Plain, Diagnosis),
    report(Diagnosis, Names).

%!  conflict(:Goal, -Constraints) is semidet.
%   Constraints cannot hold together, but do without any one. Fails unless they are why Goal fails.
conflict(Goal, Constraints) :-
    copy_term_nat(Goal, Plain),
    diagnosis(Goal, Plain, conflict(Items, _, _, _)),
    maplist(item_goal, Items, Goals),
    Plain = Goal,
    Constraints = Goals.

item_goal(item(Goal, _, _), Goal).

% Plain is a copy of Goal without attributes, whose variables the diagnosis shares.
diagnosis(Goal, Plain, Diagnosis) :-
    get_time(Start),
    (   silently(\+ Goal)
    ->  get_time(End),
        Seconds is 2 + 10 * (End - Start),
        copy_term(Goal, Copy, Earlier),
        silently(furthest_failure(Copy, Earlier, Failure, Branches)),
        term_variables(Plain, Vars),
        explained(Failure, Branches, Vars, Seconds, Diagnosis)
    ;   Diagnosis = succeeds
    ).

silently(Goal) :- with_output_to(string(_), Goal).

explained(unknown, _, _, _, unknown).
explained(failure(Cause, Items, Vars, Frames), Branches, Vars, Seconds, Diagnosis) :-
    (   Cause = goal(Goal, Site)
    ->  Diagnosis = goal(item(Goal, goal, Site), Frames, Branches)
    ;   exclude(is_decision, Items, Stated),
        (   ( Part = Stated ; Stated \== Items, Part = Items ),
            minimal_conflict(Part, Seconds, Conflict)
        ->  Diagnosis = conflict(Conflict, Frames, Branches, Seconds)
        ;   Diagnosis = unknown
        )
    ).

is_decision(item(_, decision, _)).
