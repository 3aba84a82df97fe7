% Calling a goal within a limit on its time or its inferences.

:- module('$limits', [call_with_time_limit/2, call_with_inference_limit/3]).

:- meta_predicate call_with_time_limit(+, 0), call_with_inference_limit(0, +, -).

%!  call_with_time_limit(+Seconds, :Goal) is semidet.
%   As once/1, but raises time_limit_exceeded after Seconds on the clock.
call_with_time_limit(Seconds, Goal) :-
    '$alarm_level'(Level),
    call_cleanup(( '$set_time_limit'(Level, Seconds), once(Goal) ), '$end_alarms'(Level)).

%!  call_with_inference_limit(:Goal, +Inferences, -Result) is nondet.
%   Calls Goal; Result is true if choices are left, ! if not, or inference_limit_exceeded.
call_with_inference_limit(Goal, Inferences, Result) :-
    '$alarm_level'(Level),
    catch(limited(Goal, Level, Inferences, Outcome), inference_limit_exceeded, ran_out(Level, Outcome)),
    Result = Outcome.

ran_out(Level, inference_limit_exceeded) :-
    ( '$alarm_fired'(Level) -> true ; throw(inference_limit_exceeded) ).

% Each solution gets the whole allowance.
limited(Goal, Level, Inferences, Outcome) :-
    '$set_inference_limit'(Level, Inferences),
    '$choices'(Before),
    call(Goal),
    '$choices'(After),
    '$end_alarms'(Level),
    (   After =:= Before
    ->  !,
        Outcome = !
    ;   (   Outcome = true
        ;   '$set_inference_limit'(Level, Inferences),
            fail
        )
    ).
limited(_, Level, _, _) :-
    '$end_alarms'(Level),
    fail.
