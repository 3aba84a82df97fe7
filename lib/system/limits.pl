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
    '$start_inference_limit'(Inferences, Limit),
    '$choices'(Before),
    (   catch(Goal, Ball, true),
        '$choices'(After),
        '$end_inference_limit'(Limit, Exceeded)
    ;   '$end_inference_limit'(Limit, _),
        fail
    ),
    (   nonvar(Ball)
    ->  !,
        ( Exceeded == true -> Result = inference_limit_exceeded ; throw(Ball) )
    ;   After =:= Before + 1
    ->  !,
        Result = !
    ;   (   Result = true
        ;   '$start_inference_limit'(Inferences, _),
            fail
        )
    ).
