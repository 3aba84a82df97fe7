/* Lambda expressions: `Parameters>>Body` and `{Free}/Parameters>>Body`. Each call
   works on a copy without attributes, in which only the variables of Free are
   shared with the original. */

:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
            is_lambda/1, lambda_calls/2, lambda_calls/3
          ]).

:- meta_predicate
    '>>'(?, 0), '/'(?, 0),
    '>>'(?, :, ?), '/'(?, 1, ?),
    '>>'(?, :, ?, ?), '/'(?, 2, ?, ?),
    '>>'(?, :, ?, ?, ?), '/'(?, 3, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?), '/'(?, 4, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '/'(?, 5, ?, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?, ?), '/'(?, 6, ?, ?, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?, ?, ?), '/'(?, 7, ?, ?, ?, ?, ?, ?, ?).

%!  >>(+Parameters, :Body) is nondet.
%   Calls a copy of a lambda expression that has no parameters.
'>>'(Head, Body0) :-
    instance(Head, Body0, Parameters, Body),
    apply_lambda(Parameters, Body, []).

%!  >>(+Parameters, :Body, ?A1) is nondet.
%   Calls a copy of a lambda expression on 1 argument.
'>>'(Head, Body0, A1) :-
    instance(Head, Body0, Parameters, Body),
    (   Parameters = [P1]
    ->  P1 = A1,
        call(Body)
    ;   apply_lambda(Parameters, Body, [A1])
    ).

%!  >>(+Parameters, :Body, ?A1, ?A2) is nondet.
%   Calls a copy of a lambda expression on 2 arguments.
'>>'(Head, Body0, A1, A2) :-
    instance(Head, Body0, Parameters, Body),
    (   Parameters = [P1, P2]
    ->  P1 = A1, P2 = A2,
        call(Body)
    ;   apply_lambda(Parameters, Body, [A1, A2])
    ).

%!  >>(+Parameters, :Body, ?A1, ?A2, ?A3) is nondet.
%   Calls a copy of a lambda expression on 3 arguments.
'>>'(Head, Body0, A1, A2, A3) :-
    instance(Head, Body0, Parameters, Body),
    (   Parameters = [P1, P2, P3]
    ->  P1 = A1, P2 = A2, P3 = A3,
        call(Body)
    ;   apply_lambda(Parameters, Body, [A1, A2, A3])
    ).

%!  >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4) is nondet.
%   Calls a copy of a lambda expression on 4 arguments.
'>>'(Head, Body0, A1, A2, A3, A4) :-
    instance(Head, Body0, Parameters, Body),
    (   Parameters = [P1, P2, P3, P4]
    ->  P1 = A1, P2 = A2, P3 = A3, P4 = A4,
        call(Body)
    ;   apply_lambda(Parameters, Body, [A1, A2, A3, A4])
    ).

%!  >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4, ?A5) is nondet.
%   Calls a copy of a lambda expression on 5 arguments.
'>>'(Head, Body0, A1, A2, A3, A4, A5) :-
    instance(Head, Body0, Parameters, Body),
    apply_lambda(Parameters, Body, [A1, A2, A3, A4, A5]).

%!  >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6) is nondet.
%   Calls a copy of a lambda expression on 6 arguments.
'>>'(Head, Body0, A1, A2, A3, A4, A5, A6) :-
    instance(Head, Body0, Parameters, Body),
    apply_lambda(Parameters, Body, [A1, A2, A3, A4, A5, A6]).

%!  >>(+Parameters, :Body, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6, ?A7) is nondet.
%   Calls a copy of a lambda expression on 7 arguments.
'>>'(Head, Body0, A1, A2, A3, A4, A5, A6, A7) :-
    instance(Head, Body0, Parameters, Body),
    apply_lambda(Parameters, Body, [A1, A2, A3, A4, A5, A6, A7]).

%!  /(+Free, :Goal) is nondet.
%   Calls a copy of Goal that shares only the variables of Free.
'/'(Free, Goal0) :- copy_sharing(Free, Goal0, Goal), call(Goal).

%!  /(+Free, :Goal, ?A1) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 1 argument.
'/'(Free, Goal0, A1) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1).

%!  /(+Free, :Goal, ?A1, ?A2) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 2 arguments.
'/'(Free, Goal0, A1, A2) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1, A2).

%!  /(+Free, :Goal, ?A1, ?A2, ?A3) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 3 arguments.
'/'(Free, Goal0, A1, A2, A3) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1, A2, A3).

%!  /(+Free, :Goal, ?A1, ?A2, ?A3, ?A4) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 4 arguments.
'/'(Free, Goal0, A1, A2, A3, A4) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1, A2, A3, A4).

%!  /(+Free, :Goal, ?A1, ?A2, ?A3, ?A4, ?A5) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 5 arguments.
'/'(Free, Goal0, A1, A2, A3, A4, A5) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1, A2, A3, A4, A5).

%!  /(+Free, :Goal, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 6 arguments.
'/'(Free, Goal0, A1, A2, A3, A4, A5, A6) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1, A2, A3, A4, A5, A6).

%!  /(+Free, :Goal, ?A1, ?A2, ?A3, ?A4, ?A5, ?A6, ?A7) is nondet.
%   Calls a copy of Goal that shares only the variables of Free, on 7 arguments.
'/'(Free, Goal0, A1, A2, A3, A4, A5, A6, A7) :- copy_sharing(Free, Goal0, Goal), call(Goal, A1, A2, A3, A4, A5, A6, A7).

instance(Head, Body0, Parameters, Body) :-
    (   is_list(Head)
    ->  copy_term_nat(Head-Body0, Parameters-Body)
    ;   nonvar(Head),
        Head = Free/Parameters0
    ->  ( is_list(Parameters0) -> true ; must_be(list, Parameters0) ),
        copy_sharing(Free, Parameters0-Body0, Parameters-Body)
    ;   must_be(list, Head)
    ).

copy_sharing(Free, Term, Copy) :-
    (   var(Free)
    ->  instantiation_error(Free)
    ;   is_free_set(Free)
    ->  copy_term_nat(Free-Term, Free-Copy)
    ;   type_error(lambda_free, Free)
    ).

is_free_set({_}).
is_free_set({}).

% Arguments beyond the parameters are passed on to the body.
apply_lambda(Parameters, Body, Arguments) :-
    (   same_length(Parameters, Bound),
        append(Bound, Extra, Arguments)
    ->  Parameters = Bound,
        Goal =.. [call, Body|Extra],
        call(Goal)
    ;   domain_error(lambda_parameters, Parameters>>Body)
    ).

%!  is_lambda(@Term) is semidet.
%   Term is a well-formed lambda expression.
is_lambda(Term) :- lambda_parts(Term, _, _).

lambda_parts(Term, Parameters, Body) :-
    nonvar(Term),
    (   Term = (Head>>Body)
    ->  nonvar(Head),
        ( Head = Free/Parameters -> true ; Free = {}, Parameters = Head )
    ;   Term = Free/Body,
        Parameters = []
    ),
    nonvar(Free),
    is_free_set(Free),
    is_list(Parameters),
    callable(Body).

%!  lambda_calls(+Call, -Goal) is semidet.
%   Goal is what Call, a lambda expression with its arguments added, would run.
lambda_calls(Call, Goal) :-
    compound_name_arguments(Call, Name, [Head, Body|Arguments]),
    compound_name_arguments(Lambda, Name, [Head, Body]),
    lambda_calls(Lambda, Arguments, Goal).

%!  lambda_calls(+Lambda, +Arguments, -Goal) is semidet.
%   Goal is what Lambda would run on Arguments, a list or a count.
lambda_calls(Lambda, Arguments, Goal) :-
    lambda_parts(Lambda, Parameters, Body),
    ( integer(Arguments) -> length(List, Arguments) ; List = Arguments ),
    same_length(Parameters, Bound),
    append(Bound, Extra, List),
    extend_goal(Body, Extra, Goal).
