% Calling a goal within a limit on its time or its inferences.

:- module('$limits', [call_with_time_limit/2, call_with_inference_limit/3]).

:- meta_predicate call_with_time_limit(+, 0), call_with_inference_limit(0, +, -).

%!  call_with_time_limit(+Seconds, :Goal) is semidet.
%   As once/1, but raises time_limit_exceeded after Seconds on the clock.
call_with_time_limit(Seconds, Goal) :-
    setup_call_cleanup('$start_time_limit'(Seconds, Limit), once(Goal), '$end_time_limit'(Limit)).

%!  call_with_inference_limit(:Goal, +Inferences, -Result) is nondet.
%   Calls Goal; Result is true if choices are left, ! if not, or inference_limit_exceeded.
call_with_inference_limit(Goal, Inferences, Result) :-
    catch(counted(Goal, Inferences, Outcome), inference_limit_exceeded, ran_out(Outcome)),
    Result = Outcome.

ran_out(Outcome) :-
    (   '$inference_limit_ran_out'
    ->  Outcome = inference_limit_exceeded
    ;   throw(inference_limit_exceeded)
    ).

counted(Goal, Inferences, Outcome) :-
    '$start_inference_limit'(Inferences, Limit),
    '$choices'(Before),
    (   call(Goal),
        '$choices'(After),
        '$end_inference_limit'(Limit)
    ;   '$end_inference_limit'(Limit),
        fail
    ),
    (   After =:= Before + 1
    ->  !,
        Outcome = !
    ;   (   Outcome = true
        ;   '$start_inference_limit'(Inferences, _),
            fail
        )
    ).
