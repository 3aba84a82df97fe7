% The control constructs that take goals as terms. A clause body has most of them compiled in.

:- module('$control',
          [ '$run_cleanups'/3,
            (\+)/1, not/1, (\=)/2, once/1, ignore/1, forall/2, apply/2,
            catch/3, catch_with_backtrace/3, findall/3, findall/4,
            call_cleanup/2, setup_call_cleanup/3, setup_call_catcher_cleanup/4
          ]).

:- meta_predicate
    \+(0), not(0), once(0), ignore(0), forall(0, 0), apply(:, +),
    catch(0, ?, 0), catch_with_backtrace(0, ?, 0), findall(?, 0, -), findall(?, 0, -, ?),
    call_cleanup(0, 0), setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0).

%!  \+(:Goal) is semidet.
%   Goal has no solution.
\+ Goal :- \+ Goal.

%!  not(:Goal) is semidet.
%   The same as \+/1.
not(Goal) :- \+ Goal.

%!  \=(@A, @B) is semidet.
%   A and B do not unify.
A \= B :- A \= B.

%!  once(:Goal) is semidet.
%   The first solution of Goal.
once(Goal) :- call(Goal), !.

%!  ignore(:Goal) is det.
%   The first solution of Goal, or success if there is none.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%!  forall(:Condition, :Action) is semidet.
%   Action succeeds for every solution of Condition.
forall(Condition, Action) :- \+ ( Condition, \+ Action ).

%!  apply(:Goal, +Arguments) is nondet.
%   Calls Goal with a list of further arguments.
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).

%!  catch(:Goal, ?Catcher, :Recovery) is nondet.
%   Calls Goal, and Recovery instead if Goal raises an exception that unifies with Catcher.
catch(Goal, Catcher, Recovery) :-
    '$catch'(Catcher, Caught, Choice),
    (   var(Caught)
    ->  call(Goal),
        '$leave'(Choice)
    ;   call(Recovery)
    ).

%!  catch_with_backtrace(:Goal, ?Catcher, :Recovery) is nondet.
%   The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

%!  findall(?Template, :Goal, -List) is det.
%   List has a copy of Template for each solution of Goal.
findall(Template, Goal, List) :- findall(Template, Goal, List).

%!  findall(?Template, :Goal, -List, ?Tail) is det.
%   As findall/3, with a list that ends in Tail.
findall(Template, Goal, List, Tail) :-
    '$findall_open',
    \+ ( call(Goal), '$findall_add'(Template) ),
    '$findall_close'(List, Tail).

%!  call_cleanup(:Goal, :Cleanup) is nondet.
%   As setup_call_cleanup/3, with nothing to set up.
call_cleanup(Goal, Cleanup) :- setup_call_catcher_cleanup(true, Goal, _, Cleanup).

%!  setup_call_cleanup(:Setup, :Goal, :Cleanup) is nondet.
%   Runs Setup once, then Goal, and Cleanup when Goal has no more solutions, is cut or raises.
setup_call_cleanup(Setup, Goal, Cleanup) :- setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).

%!  setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup) is nondet.
%   As setup_call_cleanup/3, if Catcher unifies with exit, fail, ! or exception(Ball).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    Cleanup = _:Plain,
    (   callable(Plain) -> true
    ;   var(Plain) -> throw(error(instantiation_error, _))
    ;   throw(error(type_error(callable, Plain), _))
    ),
    '$hold_alarms'(Held),
    once(Setup),
    '$cleanup'(Cleanup, Catcher, Choice),
    '$release_alarms'(Held),
    call(Goal),
    '$leave'(Choice).

% Every cleanup goal runs, even if an earlier one raises; the first exception is then raised again.
'$run_cleanups'(Cleanups, Reason, Held) :-
    run_cleanups(Cleanups, Reason, Ball),
    '$release_alarms'(Held),
    ( var(Ball) -> true ; throw(Ball) ).

run_cleanups([], _, _).
run_cleanups([Cleanup-Catcher|Cleanups], Reason, First) :-
    ( Catcher = Reason, catch(Cleanup, Ball, true) -> true ; true ),
    ( var(First) -> First = Ball ; true ),
    run_cleanups(Cleanups, Reason, First).
