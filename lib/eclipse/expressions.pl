/* Posts the arithmetic, Boolean and domain constraints of ECLiPSe's ic and fd
   libraries as CLP(FD) constraints. Every variable is an integer. */

:- module(eclipse_expressions, [comparison/4, is_constraint/1, operand/3, operands/3]).
:- autoloadable(false).

:- use_module(library(clpfd)).
:- use_module(library(eclipse/arithmetic)).
:- use_module(library(eclipse/arrays)).

%!  is_constraint(@Goal) is semidet.
%   Goal is a constraint that is written with an operator.
is_constraint(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    (   ( relation(Name, _) ; domain_operator(Name) )
    ->  between(2, 3, Arity)
    ;   connective(Name, Arity, _)
    ->  true
    ).

%!  comparison(@Term, -Relation, -Left, -Right) is semidet.
%   Term compares Left and Right as the CLP(FD) Relation does.
comparison(Term, Relation, Left, Right) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    ( relation(Name, Relation) -> true ; test(Name, Relation) ).

relation(#=, #=).       relation($=, #=).
relation(#\=, #\=).     relation($\=, #\=).     relation(##, #\=).
relation(#<, #<).       relation($<, #<).
relation(#>, #>).       relation($>, #>).
relation(#=<, #=<).     relation($=<, #=<).     relation(#<=, #=<).
relation(#>=, #>=).     relation($>=, #>=).

test(=:=, #=).  test(=\=, #\=).  test(<, #<).  test(>, #>).  test(=<, #=<).  test(>=, #>=).

domain_operator(::).  domain_operator(#::).  domain_operator($::).

connective(and, 2, #/\).    connective(#/\, 2, #/\).
connective(or, 2, #\/).     connective(#\/, 2, #\/).
connective(=>, 2, #==>).    connective(#=>, 2, #==>).       connective(#==>, 2, #==>).
connective(<=>, 2, #<==>).  connective(#<=>, 2, #<==>).     connective(#<==>, 2, #<==>).
connective(neg, 1, #\).     connective(#\+, 1, #\).         connective(#\, 1, #\).

post(Module, Goal) :-
    (   Goal =.. [Name, Left, Right, Truth]
    ->  Reified =.. [Name, Left, Right],
        post(Module, <=>(Reified, Truth))
    ;   Goal =.. [Name, Vars, Written], domain_operator(Name)
    ->  domain(Module, Written, Domain),
        collection_to_list(flatten([Vars]), List),
        List ins Domain
    ;   formula(Module, Goal, Constraint),
        call(Constraint)
    ).

% Fails unless Term is a constraint.
formula(Module, Term, Formula) :-
    (   comparison(Term, Relation, Left0, Right0)
    ->  expression(Module, Left0, Left),
        expression(Module, Right0, Right),
        Formula =.. [Relation, Left, Right]
    ;   Term =.. [Name|Arguments],
        length(Arguments, Arity),
        (   connective(Name, Arity, Connective)
        ->  maplist(truth(Module), Arguments, Parts),
            Formula =.. [Connective|Parts]
        ;   domain_operator(Name),
            Arguments = [X0, Written],
            operand(Module, X0, X),
            domain(Module, Written, Domain),
            Formula = (X in Domain)
        )
    ).

truth(Module, Term, Truth) :-
    ( compound(Term), formula(Module, Term, Formula) -> Truth = Formula ; operand(Module, Term, Truth) ).

domain(Module, Written, Domain) :-
    must_be(nonvar, Written),
    (   Written == []
    ->  Domain = 1..0
    ;   is_list(Written)
    ->  maplist(domain(Module), Written, [First|Others]),
        foldl(joined(\/), Others, First, Domain)
    ;   Written = From..To
    ->  bound(Module, ceiling, From, Low),
        bound(Module, floor, To, High),
        Domain = Low..High
    ;   value(Module, Written, Value),
        ( is_list(Value) -> domain(Module, Value, Domain) ; Domain = Value )
    ).

bound(Module, Rounding, Written, Bound) :-
    value(Module, Written, Value),
    (   integer(Value) -> Bound = Value
    ;   Value =:= inf -> Bound = sup
    ;   Value =:= -inf -> Bound = inf
    ;   Rounded =.. [Rounding, Value], Bound is Rounded
    ).

joined(Operator, Right, Left, Term) :- Term =.. [Operator, Left, Right].

%!  operand(+Module, +Expression, -Operand) is semidet.
%   Operand is a variable or an integer that is constrained to equal Expression.
operand(Module, Written, Operand) :-
    expression(Module, Written, Expression),
    ( compound(Expression) -> Operand #= Expression ; Operand = Expression ).

%!  operands(+Module, +Collection, -Operands) is semidet.
%   Operands has an operand for each expression in Collection, at any depth.
operands(Module, Collection, Operands) :-
    collection_to_list(flatten(Collection), Expressions),
    maplist(operand(Module), Expressions, Operands).

expression(Module, Term, Expression) :-
    (   ( var(Term) ; integer(Term) )
    ->  Expression = Term
    ;   float(Term), Term =:= truncate(Term)
    ->  Expression is truncate(Term)
    ;   \+ callable(Term)
    ->  type_error(integer, Term)
    ;   function(Term, Module, Goal, Expression)
    ->  call(Goal)
    ;   formula(Module, Term, Formula)
    ->  Expression #<==> Formula
    ;   extend_goal(Term, [Expression], Goal),
        predicate_property(Module:Goal, defined)
    ->  call(Module:Goal)
    ;   ground(Term)
    ->  value(Module, Term, Value),
        expression(Module, Value, Expression)
    ;   domain_error(clpfd_expression, Term)
    ).

% function(+Term, +Module, -Goal, -Expression): Goal makes the Expression for Term.
function(A + B, M, (expression(M, A, X), expression(M, B, Y)), X + Y).
function(A - B, M, (expression(M, A, X), expression(M, B, Y)), X - Y).
function(A * B, M, product(M, A, B, X), X).
function(A / B, M, quotient(M, A, B, X), X).
function(subscript(Array, Indices), M, (subscript(Array, Indices, A), expression(M, A, X)), X).
function(eval(A), M, expression(M, A, X), X).
function(+A, M, expression(M, A, X), X).
function(sqr(A), M, expression(M, A, X), X ^ 2).
function(sum(Terms), M, sum_of(M, Terms, X), X).
function(min(Terms), M, combined(M, min, Terms, X), X).
function(max(Terms), M, combined(M, max, Terms, X), X).
function(Term, M, mapargs(expression(M), Term, X), X) :-
    memberchk(Term, [-_, abs(_), min(_, _), max(_, _), _ // _, _ div _, _ mod _, _ rem _, _ ^ _]).

product(Module, A, B, Product) :-
    (   listed(A, As), listed(B, Bs)
    ->  (   maplist(joined(*), Bs, As, Terms)
        ->  sum_of(Module, Terms, Product)
        ;   domain_error(same_length, A * B)
        )
    ;   expression(Module, A, X),
        expression(Module, B, Y),
        Product = X * Y
    ).

listed(Term, List) :-
    nonvar(Term),
    (   Term = subscript(Array, Indices)
    ->  subscript(Array, Indices, Part),
        listed(Part, List)
    ;   ( is_list(Term) ; is_array(Term) ; Term = flatten(_) )
    ->  collection_to_list(flatten(Term), List)
    ).

% Division is exact: a remainder makes the constraint fail.
quotient(Module, A, B, Quotient) :-
    expression(Module, A, X),
    operand(Module, B, Y),
    Y #\= 0,
    Quotient * Y #= X.

sum_of(Module, Terms, Sum) :-
    (   nonvar(Terms), Terms = A * B
    ->  product(Module, A, B, Sum)
    ;   collection_to_list(flatten(Terms), [])
    ->  Sum = 0
    ;   combined(Module, +, Terms, Sum)
    ).

combined(Module, Operator, Collection, Expression) :-
    collection_to_list(flatten(Collection), Terms),
    ( Terms == [] -> domain_error(non_empty_collection, Collection) ; true ),
    maplist(expression(Module), Terms, [First|Others]),
    foldl(joined(Operator), Others, First, Expression).
