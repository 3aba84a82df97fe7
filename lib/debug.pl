/* Assertions, and messages that are printed only while their topic is switched on. */

:- module(prolog_debug,
          [ assertion/1, debug/1, debug/3, debugging/1, debugging/2,
            list_debug_topics/0, nodebug/1
          ]).

:- meta_predicate assertion(0), debug(+, +, :).

% topic(Topic, Enabled, Destinations)
:- dynamic topic/3.

%!  assertion(:Goal) is det.
%   Raises an error unless Goal succeeds; keeps none of its bindings.
assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, assertion_raised(Ball, Goal))
    ->  true
    ;   throw(error(assertion_error(fail, Goal), _))
    ).

assertion_raised(Ball, Goal) :-
    (   memberchk(Ball, [time_limit_exceeded, '$aborted', unwind(_)])
    ->  throw(Ball)
    ;   throw(error(assertion_error(Ball, Goal), _))
    ).

%!  debug(+Topic) is det.
%   Switches on the messages of Topic; Topic > File sends them to a file or stream.
debug(Spec) :-
    (   nonvar(Spec), Spec = (Topic > Where)
    ->  ( is_stream(Where) -> Out = Where ; open(Where, append, Out) )
    ;   Topic = Spec,
        Out = user_error
    ),
    findall(Earlier, ( topic(Topic, true, Outs), member(Earlier, Outs) ), Others),
    sort([Out|Others], Destinations),
    retractall(topic(Topic, _, _)),
    assertz(topic(Topic, true, Destinations)).

%!  nodebug(+Topic) is det.
%   Switches off the messages of Topic.
nodebug(Topic) :-
    forall(retract(topic(Topic, true, _)), assertz(topic(Topic, false, []))).

%!  debugging(?Topic) is nondet.
%   The messages of Topic are switched on.
debugging(Topic) :- topic(Topic, true, _).

%!  debugging(?Topic, ?Enabled) is nondet.
%   Topic is known, and Enabled says whether it is switched on.
debugging(Topic, Enabled) :- topic(Topic, Enabled, _).

%!  debug(+Topic, +Format, :Arguments) is det.
%   Prints a line with format/2 if Topic is switched on.
debug(Topic, Format, Module:Arguments) :-
    (   topic(Topic, true, Destinations)
    ->  Module:format(string(Line), Format, Arguments),
        forall(member(Out, Destinations),
               ( format(Out, "% ~w~n", [Line]), flush_output(Out) ))
    ;   true
    ).

%!  list_debug_topics is det.
%   Prints the known topics and whether each is switched on.
list_debug_topics :-
    forall(topic(Topic, Enabled, _), format(user_error, "% ~q~t~40|~w~n", [Topic, Enabled])).
