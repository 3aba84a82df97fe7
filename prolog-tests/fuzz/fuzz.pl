/* Random input for the reader, for format/2, for arithmetic and for every predicate.

   tests/suite/fuzz.rs runs batches of this and watches for a crash or a hang. Each case is logged
   on standard error before it runs; errors and failure are fine outcomes. */

:- module(fuzz, [fuzz/3]).

:- multifile user:fuzzed_predicate/2.

%!  fuzz(+Target, +Seed, +Cases) is det.
%   Runs that many cases of Target: reader, format, arithmetic or predicates.
fuzz(Target, Seed, Cases) :-
    set_random(seed(Seed)),
    findall(Name/Arity, user:fuzzed_predicate(Name, Arity), Predicates),
    Table =.. [predicates|Predicates],
    findall(Head, current_arithmetic_function(Head), Heads),
    Functions =.. [functions|Heads],
    forall(between(1, Cases, _),
           ( case(Target, Table, Functions, Goal), insist(Target, 8, Goal) )).

% Most random calls end at the first check of an argument. To get further, change the argument
% that the error blames, or else any, and try again.
insist(Target, Tries, Goal) :-
    run(Goal, Ball),
    (   Target == predicates, Tries > 1, nonvar(Ball), Ball = error(Formal, _),
        Goal =.. [Name|Arguments],
        findall(N, ( nth1(N, Arguments, Argument), blames(Formal, Argument) ), Blamed),
        (   random_member(Position, Blamed)
        ->  true
        ;   length(Arguments, Arity), random_between(1, Arity, Position)
        )
    ->  nth1(Position, Arguments, _, Others),
        term(2, [_, _], Replacement),
        nth1(Position, Changed, Replacement, Others),
        Next =.. [Name|Changed],
        Left is Tries - 1,
        insist(Target, Left, Next)
    ;   true
    ).

blames(instantiation_error, Argument) :- \+ ground(Argument).
blames(type_error(_, Culprit), Argument) :- Culprit =@= Argument.
blames(domain_error(_, Culprit), Argument) :- Culprit =@= Argument.

run(Goal, Ball) :-
    format(user_error, "~N~W~n", [Goal, [quoted(true), max_depth(40), attributes(dots)]]),
    Bounded = call_with_inference_limit(forall(limit(4, user:Goal), true), 20000, _),
    ignore(catch(call_with_time_limit(0.2, Bounded), Ball, report(Ball))).

report(misread(Term)) :- !, format(user_error, "read back differently: ~q~n", [Term]), halt(3).
report(Ball) :- ignore(catch(message_to_string(Ball, _), _, true)).

case(reader, _, _, fuzz:read_and_write(Text)) :- glued(14, token, Text).
case(format, _, _, format(atom(_), Template, Arguments)) :-
    glued(5, directive, Template),
    several(5, term(2, [_, _]), Arguments).
case(arithmetic, _, Functions, _ is Expression) :- expression(3, Functions, Expression).
case(predicates, Table, _, Goal) :-
    pick(Table, Name/Arity),
    length(Arguments, Arity),
    maplist(argument([_, _, _]), Arguments),
    Goal =.. [Name|Arguments].

% Whatever reads must be written so that it reads the same again.
read_and_write(Text) :-
    term_string(Term, Text),
    format(string(Written), "~W", [Term, [quoted(true)]]),
    (   catch(term_string(Again, Written), error(syntax_error(_), _), fail),
        Again =@= Term
    ->  true
    ;   throw(misread(Term))
    ).

pick(Choices, Choice) :- functor(Choices, _, Count), N is random(Count) + 1, arg(N, Choices, Choice).

several(Most, Make, Items) :- Count is random(Most + 1), length(Items, Count), maplist(Make, Items).

glued(Most, Make, Text) :- several(Most, Make, Parts), atomics_to_string(Parts, Text).

token(Token) :-
    pick(t(a, foo, 'X', '_', '_Y', 0, 1, 42, ' ', ' ', ' ', '(', '(', ')', ')', '[', ']', '{', '}',
           ',', '|', '.', '. ', -, +, *, :-, -->, \+, =, ^, :, ;, ->, mod, dynamic, #=, .., $, \,
           '\'', '"', '`', '0\'', '0x', '0b', '36\'', e, 'e-', '1.0', '1.0Inf', '1.5NaN', '1_000',
           '99999999999999999999', '\\n', '\\x41\\', '\\u00e9', '\\U0010FFFF', '\\777777777\\',
           '\\c', '\\z', '\n', '\r', '\t', '\0\', '%', '/*', '*/', 'f(', '[]', '{}', '\'\'', é, 'É',
           中, €, '\u00a0', '\u2212', '\u2018', '\ufeff', '\U0001F600'),
         Token).

directive(Directive) :-
    pick(t('~', '~', '~', '~', '~', '~', '~:', x, é, '\n', '\t'), Start),
    pick(t('', '', '', '', 0, 1, 2, 8, 36, 37, 400, *, '`x', '`é', '`', 4000000000,
           99999999999999999999999), Count),
    pick(t(a, c, d, 'D', e, f, g, h, i, 'I', k, n, 'N', p, q, r, 'R', s, t, w, 'W', @, '|', +, ~, z,
           ''), Letter),
    atomic_list_concat([Start, Count, Letter], Directive).

expression(Depth, Functions, Expression) :-
    (   ( Depth =:= 0 ; maybe(0.2) )
    ->  ( maybe(0.7) -> leaf(integer, Expression) ; leaf(float, Expression) )
    ;   pick(Functions, Head),
        copy_term(Head, Expression),
        term_variables(Expression, Operands),
        Deeper is Depth - 1,
        maplist(expression(Deeper, Functions), Operands)
    ).

argument(Variables, Argument) :- ( maybe(0.25) -> true ; term(2, Variables, Argument) ).

term(Depth, Variables, Term) :-
    (   Depth =:= 0
    ->  pick(t(variable, constrained, small, small, integer, float, atom, string), Kind)
    ;   pick(t(variable, constrained, small, small, integer, float, atom, atom, string, list, list,
               alike, alike, alike, partial, compound, compound, cyclic), Kind)
    ),
    Deeper is Depth - 1,
    make(Kind, term(Deeper, Variables), Variables, Term).

make(variable, _, Variables, Term) :- !, random_member(Term, Variables).
make(constrained, _, _, Term) :- !,
    pick(t(V in 0..3, V in -2..5, V in 1..2\/7, V #> 0, V in 0..1, freeze(V, true), dif(V, 1)), Goal),
    call(Goal),
    Term = V.
make(list, Part, _, Term) :- !, several(4, Part, Term).
make(alike, Part, Variables, Term) :- !,
    pick(t(constrained, small, integer, atom, compound, list), Kind),
    several(4, make(Kind, Part, Variables), Term).
make(partial, Part, _, Term) :- !, several(3, Part, Items), call(Part, Tail), append(Items, Tail, Term).
make(compound, Part, _, Term) :- !,
    pick(t(f/0, f/1, f/2, (-)/1, (-)/2, (-)/2, (+)/2, (*)/2, (/)/2, (//)/2, (^)/2, (:)/2, (',')/2,
           (;)/2, (->)/2, (:-)/2, (-->)/2, (=)/2, (\+)/1, (>>)/2, {}/1, '$VAR'/1, (..)/2, (\/)/2, (#=)/2,
           (#<)/2, (#\/)/2, (mod)/2, min/1, max/1, atom/1, codes/2, string/1, digit/1, to_lower/1,
           quoted/1, max_depth/1, variable_names/1, limit/1, task/5, att/3, t/5, date/3),
         Name/Arity),
    length(Arguments, Arity),
    maplist(Part, Arguments),
    compound_name_arguments(Term, Name, Arguments).
make(cyclic, Part, _, Term) :- !,
    call(Part, Other),
    pick(t([Other|Term], [Term], f(Term, Other), Term + Other, (Other, Term), m:Term), Term).
make(Kind, _, _, Term) :- leaf(Kind, Term).

leaf(small, Term) :- Term is random(7) - 1.
leaf(integer, Term) :-
    pick(t(0, 1, -1, 2, -2, 3, 63, 64, 97, 1000, 0xd800, 0x110000, 2^32, 2^60 - 1, 2^60, -(2^60),
           2^63 - 1, 2^63, -(2^63), 2^64, 10^30, -(10^30), 2^1024), Expression),
    Term is Expression.
leaf(float, Term) :-
    pick(t(0.0, -0.0, 0.5, 1.0, -2.5, 1.0e19, 1.0e308, 5.0e-324, inf, -inf, nan), Expression),
    Term is Expression.
leaf(atom, Term) :-
    pick(t(a, b, abc, '', [], '[]', {}, é, 'a中b', 'A b', '12', '\0\', true, fail, !, user, m, inf, sup,
           <, @>=, #=, +, -, ',', xfx, alpha, ff, end_of_file, user_output, user_input, member, '~w',
           count, input_order, indomain, complete),
         Term).
leaf(string, Term) :- pick(t("", "a", "é中", "a b,c", "12", "f(X", "~a~n"), Term).
