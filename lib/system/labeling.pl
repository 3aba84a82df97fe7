% The parts of labeling/2 that wait for a time limit, and the solver's statistics.
% Search is the handle of a native search that is held at its root.

:- module('$labeling', ['$label_optimally'/1, '$label_within'/4, fd_statistics/0]).

'$label_optimally'(Search) :-
    catch('$label_resume'(Search, []), time_limit_exceeded, best_then_rethrow(Search)),
    '$label_close'(Search).

% The limit has fired for good, so whoever asks for more must hear of it.
best_then_rethrow(Search) :-
    (   '$label_best'(Search, _)
    ->  ( true ; throw(time_limit_exceeded) )
    ;   throw(time_limit_exceeded)
    ).

'$label_within'(Search, Seconds, Found, Status) :-
    get_time(Start),
    catch(( call_with_time_limit(Seconds, '$label_resume'(Search, [])), Outcome = Found ),
          time_limit_exceeded,
          out_of_time(Search, Start + Seconds, Outcome)),
    '$label_close'(Search),
    Status = Outcome.

% Before the deadline, the limit that fired was an enclosing one.
out_of_time(Search, Deadline, Outcome) :-
    (   '$label_best'(Search, Best)
    ->  Outcome = Best
    ;   get_time(Now), Now >= Deadline
    ->  Outcome = timeout
    ;   throw(time_limit_exceeded)
    ).

%!  fd_statistics is det.
%   Prints how many nodes, failures and propagations there have been, on standard error.
fd_statistics :-
    maplist(fd_statistics, [nodes, failures, propagations], Counts),
    format(user_error, "% ~D nodes, ~D failures, ~D propagations~n", Counts).
