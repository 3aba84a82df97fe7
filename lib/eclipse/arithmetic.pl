/* ECLiPSe's arithmetic, where it goes beyond SWI-Prolog's: subscripts, functions of
   collections, `/` that always gives a float, and predicates used as functions. */

:- module(eclipse_arithmetic, [arithmetic_goal/3, value/3]).
:- autoloadable(false).

:- use_module(library(eclipse/arrays)).

%!  arithmetic_goal(+Written, +Module, -Goal) is semidet.
%   Written is is/2 or a comparison, and Goal evaluates it as ECLiPSe would.
arithmetic_goal(Written, Module, Goal) :-
    Written =.. [Name, Left0, Right0],
    (   Name == (is)
    ->  (   special(Right0)
        ->  Goal = eclipse_arithmetic:value(Module, Right0, Left0)
        ;   hoisted(Module, Right0, Right, Goal, Left0 is Right)
        )
    ;   memberchk(Name, [<, >, =<, >=, =:=, =\=]),
        Test =.. [Name, Left, Right],
        hoisted(Module, Left0, Left, Goal, Middle),
        hoisted(Module, Right0, Right, Middle, Test)
    ).

% Moves what is/2 cannot evaluate into goals in front of Last.
hoisted(Module, Written, Plain, Goal, Last) :-
    (   special(Written)
    ->  Goal = (eclipse_arithmetic:value(Module, Written, Plain), Last)
    ;   compound(Written)
    ->  compound_name_arguments(Written, Name, Arguments0),
        foldl(hoisted(Module), Arguments0, Arguments, Goal, Last),
        compound_name_arguments(Plain, Name, Arguments)
    ;   Plain = Written,
        Goal = Last
    ).

special(Expression) :-
    callable(Expression),
    (   memberchk(Expression, [eval(_), _ / _, floor(_), ceiling(_), round(_), truncate(_)])
    ->  true
    ;   \+ current_arithmetic_function(Expression)
    ).

%!  value(+Module, +Expression, -Value) is semidet.
%   Value is the value of Expression, or the element that it names.
value(Module, Expression, Value) :-
    (   number(Expression)
    ->  Value = Expression
    ;   var(Expression)
    ->  instantiation_error(Expression)
    ;   Expression = subscript(Array, Indices)
    ->  subscript(Array, Indices, Value)
    ;   ( Expression = A + B ; Expression = A - B ), number(A), number(B)
    ->  Value is Expression
    ;   function(Expression, Module, Plain)
    ->  Value is Plain
    ;   \+ callable(Expression)
    ->  Value is Expression
    ;   current_arithmetic_function(Expression)
    ->  mapargs(value(Module), Expression, Plain),
        Value is Plain
    ;   extend_goal(Expression, [Value], Goal),
        predicate_property(Module:Goal, defined)
    ->  call(Module:Goal)
    ;   functor(Expression, Name, Arity),
        type_error(evaluable, Name/Arity)
    ).

function(eval(X), Module, Value) :- value(Module, X, Value).
function(X / Y, Module, float(A) / B) :- value(Module, X, A), value(Module, Y, B).
function(fix(X), Module, truncate(A)) :- value(Module, X, A).
function(sgn(X), Module, truncate(sign(A))) :- value(Module, X, A).
function(sqr(X), Module, A * A) :- value(Module, X, A).
function(ln(X), Module, log(A)) :- value(Module, X, A).
function(sum(Xs), Module, Sum) :- values(Module, Xs, Values), sum_list(Values, Sum).
function(min(Xs), Module, Min) :- values(Module, Xs, Values), min_list(Values, Min).
function(max(Xs), Module, Max) :- values(Module, Xs, Values), max_list(Values, Max).
function(random, _, random(0x80000000)).
function(Rounding, Module, Plain) :-
    Rounding =.. [Name, X],
    memberchk(Name, [floor, ceiling, round, truncate]),
    value(Module, X, A),
    Rounded =.. [Name, A],
    ( float(A) -> Plain = float(Rounded) ; Plain = Rounded ).

values(Module, Collection, Values) :-
    collection_to_list(flatten(Collection), Expressions),
    maplist(value(Module), Expressions, Values).
