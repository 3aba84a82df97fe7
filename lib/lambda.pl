/* Lambda expressions in hat notation: `\X^Y^Body`, and `Free+\X^Body` to share the
   variables of Free. Each call works on a copy without attributes. */

:- module(lambda,
          [ (\)/1, (\)/2, (\)/3, (\)/4, (\)/5, (\)/6,
            (+\)/2, (+\)/3, (+\)/4, (+\)/5, (+\)/6, (+\)/7,
            op(201, xfx, +\)
          ]).

:- meta_predicate
    \(:), +\(?, :),
    \(:, ?), +\(?, :, ?),
    \(:, ?, ?), +\(?, :, ?, ?),
    \(:, ?, ?, ?), +\(?, :, ?, ?, ?),
    \(:, ?, ?, ?, ?), +\(?, :, ?, ?, ?, ?),
    \(:, ?, ?, ?, ?, ?), +\(?, :, ?, ?, ?, ?, ?).

%!  \(:Lambda) is nondet.
%   Calls a copy of Lambda on 0 arguments.
\(Lambda) :- call_copy([], Lambda, []).

%!  +\(?Free, :Lambda) is nondet.
%   As (\)/1, but the copy shares the variables of Free.
+\(Free, Lambda) :- call_copy(Free, Lambda, []).

%!  \(:Lambda, ?A1) is nondet.
%   Calls a copy of Lambda on 1 argument.
\(Lambda, A1) :- call_copy([], Lambda, [A1]).

%!  +\(?Free, :Lambda, ?A1) is nondet.
%   As (\)/2, but the copy shares the variables of Free.
+\(Free, Lambda, A1) :- call_copy(Free, Lambda, [A1]).

%!  \(:Lambda, ?A1, ?A2) is nondet.
%   Calls a copy of Lambda on 2 arguments.
\(Lambda, A1, A2) :- call_copy([], Lambda, [A1, A2]).

%!  +\(?Free, :Lambda, ?A1, ?A2) is nondet.
%   As (\)/3, but the copy shares the variables of Free.
+\(Free, Lambda, A1, A2) :- call_copy(Free, Lambda, [A1, A2]).

%!  \(:Lambda, ?A1, ?A2, ?A3) is nondet.
%   Calls a copy of Lambda on 3 arguments.
\(Lambda, A1, A2, A3) :- call_copy([], Lambda, [A1, A2, A3]).

%!  +\(?Free, :Lambda, ?A1, ?A2, ?A3) is nondet.
%   As (\)/4, but the copy shares the variables of Free.
+\(Free, Lambda, A1, A2, A3) :- call_copy(Free, Lambda, [A1, A2, A3]).

%!  \(:Lambda, ?A1, ?A2, ?A3, ?A4) is nondet.
%   Calls a copy of Lambda on 4 arguments.
\(Lambda, A1, A2, A3, A4) :- call_copy([], Lambda, [A1, A2, A3, A4]).

%!  +\(?Free, :Lambda, ?A1, ?A2, ?A3, ?A4) is nondet.
%   As (\)/5, but the copy shares the variables of Free.
+\(Free, Lambda, A1, A2, A3, A4) :- call_copy(Free, Lambda, [A1, A2, A3, A4]).

%!  \(:Lambda, ?A1, ?A2, ?A3, ?A4, ?A5) is nondet.
%   Calls a copy of Lambda on 5 arguments.
\(Lambda, A1, A2, A3, A4, A5) :- call_copy([], Lambda, [A1, A2, A3, A4, A5]).

%!  +\(?Free, :Lambda, ?A1, ?A2, ?A3, ?A4, ?A5) is nondet.
%   As (\)/6, but the copy shares the variables of Free.
+\(Free, Lambda, A1, A2, A3, A4, A5) :- call_copy(Free, Lambda, [A1, A2, A3, A4, A5]).

call_copy(Free, Module:Lambda, Arguments) :-
    copy_term_nat(Free-Lambda, Free-Copy),
    bind_parameters(Copy, Arguments, Module).

bind_parameters(Lambda, Arguments, Module) :-
    (   nonvar(Lambda),
        Lambda = Parameter^Body
    ->  (   Arguments = [Argument|Rest]
        ->  Parameter = Argument,
            bind_parameters(Body, Rest, Module)
        ;   existence_error(lambda_parameter, Lambda)
        )
    ;   Goal =.. [call, Module:Lambda|Arguments],
        call(Goal)
    ).
