% Declaring that a goal or a predicate succeeds exactly once.

:- module('$determinism', [($)/0, ($)/1, det/1]).

:- meta_predicate $(0), det(:).

%!  $ is det.
%   In a clause, a cut.
($).

%!  $(:Goal) is det.
%   Calls Goal, and raises a determinism error if it fails or leaves a choice point.
$(Goal) :- strip_module(Goal, _, Plain), exactly_once(Goal, Plain, goal).

%!  det(:Indicators) is det.
%   Makes each call of these predicates as if through $/1.
det(Module:Indicators) :-
    (   var(Indicators)
    ->  throw(error(instantiation_error, _))
    ;   Indicators == []
    ->  true
    ;   ( Indicators = (A, B) ; Indicators = [A|B] )
    ->  det(Module:A),
        det(Module:B)
    ;   '$wrap_predicate'(Module:Indicators, '$determinism':checked_call, false)
    ).

checked_call(Module:Goal) :-
    functor(Goal, Name, Arity),
    ( Module == user -> Culprit = Name/Arity ; Culprit = Module:Name/Arity ),
    exactly_once('$call_clauses'(Module:Goal), Culprit, property).

exactly_once(Goal, Culprit, Origin) :-
    (   '$choices'(Before),
        call(Goal),
        '$choices'(After)
    ->  (   After == Before
        ->  true
        ;   throw(error(determinism_error(Culprit, det, nondet, Origin), _))
        )
    ;   throw(error(determinism_error(Culprit, det, fail, Origin), _))
    ).
