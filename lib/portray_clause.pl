/* Lays out one clause as source text that reads back as the same clause. */

:- module(portray_clause, [portray_clause/1, portray_clause/2, portray_clause/3]).

%!  portray_clause(+Clause) is det.
%   Writes Clause as indented source text, with variables named A, B, ... and _.
portray_clause(Clause) :-
    current_output(Out),
    portray_clause(Out, Clause, []).

%!  portray_clause(+Stream, +Clause) is det.
%   As portray_clause/1, on Stream.
portray_clause(Out, Clause) :-
    portray_clause(Out, Clause, []).

%!  portray_clause(+Stream, +Clause, +Options) is det.
%   As portray_clause/2; the option variable_names(Bindings) names variables.
portray_clause(Out, Clause, Options) :-
    (   memberchk(variable_names(Names), Options)
    ->  true
    ;   Names = []
    ),
    copy_term_nat(Clause-Names, Copy-CopiedNames),
    name_variables(Copy, CopiedNames),
    with_output_to(string(Text), top(Copy)),
    write(Out, Text).

name_variables(Term, Names) :-
    maplist(take_name, Names),
    (   acyclic_term(Term)
    ->  term_singletons(Term, Singletons),
        maplist(=('$VAR'('_')), Singletons)
    ;   true
    ),
    term_variables(Term, Variables),
    foldl(fresh_name(Names), Variables, 0, _).

take_name(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

fresh_name(Taken, Variable, N0, N) :-
    format(atom(Name), '~w', ['$VAR'(N0)]),
    N1 is N0 + 1,
    (   memberchk(Name = _, Taken)
    ->  fresh_name(Taken, Variable, N1, N)
    ;   Variable = '$VAR'(Name),
        N = N1
    ).

top(Term) :-
    (   acyclic_term(Term)
    ->  clause_text(Term)
    ;   term(Term, 1200)
    ),
    write_term('', [partial(true), fullstop(true), nl(true)]).

clause_text((Head :- true)) :-
    !,
    term(Head, 1199).
clause_text((Head :- Body)) :-
    !,
    rule(Head, :-, Body).
clause_text((Head --> Body)) :-
    !,
    rule(Head, -->, Body).
clause_text((Head => Body)) :-
    !,
    rule(Head, =>, Body).
clause_text((:- module(Name, Exports))) :-
    Exports = [_|_],
    !,
    format(':- module(~q,~n~t~10|', [Name]),
    tall_list(Exports, 10),
    write(')').
clause_text((:- Directive)) :-
    !,
    write(':- '),
    body(Directive, 3).
clause_text((?- Query)) :-
    !,
    write('?- '),
    body(Query, 3).
clause_text(Term) :-
    is_control(Term),
    !,
    body(Term, 0).
clause_text(Fact) :-
    term(Fact, 1200).

rule(Head, Neck, Body) :-
    term(Head, 1199),
    format(' ~w', [Neck]),
    new_line(4),
    body(Body, 4).

is_control(Goal) :- is_branching(Goal).
is_control((_, _)).
is_control(\+ _).
is_control({_}).

is_branching((_ ; _)).
is_branching((_ -> _)).
is_branching((_ *-> _)).

% body(+Goal, +Column): the output stands at Column, and further lines start there.
body((First, Rest), Column) :-
    !,
    body(First, Column),
    write(','),
    new_line(Column),
    body(Rest, Column).
body(Goal, Column) :-
    is_branching(Goal),
    !,
    write('(   '),
    branches(Goal, Column),
    new_line(Column),
    write(')').
body(\+ Goal, Column) :-
    !,
    write('\\+ '),
    Inner is Column + 3,
    single_goal(Goal, Inner).
body({Goal}, Column) :-
    !,
    bracketed('{', Goal, '}', Column).
body(Module:Goal, Column) :-
    (   Goal = (_, _)
    ;   is_branching(Goal)
    ),
    !,
    term(Module, 199),
    write(:),
    new_line(Column),
    write('(   '),
    branches(Goal, Column),
    new_line(Column),
    write(')').
body(Goal, Column) :-
    has_block_argument(Goal),
    !,
    tall_compound(Goal, Column).
body(Goal, Column) :-
    fitted(Goal, Column).

branches((Either ; Or), Column) :-
    !,
    branch(Either, Column),
    new_line(Column),
    write(';   '),
    branches(Or, Column).
branches(Last, Column) :-
    branch(Last, Column).

branch(Goal, Column) :-
    Inner is Column + 4,
    (   arrow(Goal, If, Arrow, Then)
    ->  body(If, Inner),
        new_line(Column),
        write(Arrow),
        body(Then, Inner)
    ;   body(Goal, Inner)
    ).

arrow((If -> Then), If, '->  ', Then).
arrow((If *-> Then), If, '*-> ', Then).

single_goal(Goal, Column) :-
    (   Goal = (_, _)
    ->  bracketed('(', Goal, ')', Column)
    ;   body(Goal, Column)
    ).

bracketed(Open, Goal, Close, Column) :-
    format('~w ', [Open]),
    Inner is Column + 2,
    body(Goal, Inner),
    new_line(Column),
    write(Close).

% A goal argument that is a conjunction or a branching is laid out like a body.
has_block_argument(Goal) :-
    is_prefix_notation(Goal),
    arg(Position, Goal, Argument),
    is_block(Goal, Position, Argument),
    !.

is_block(Goal, Position, Argument) :-
    (   Argument = (_, _)
    ;   is_branching(Argument)
    ),
    predicate_property(user:Goal, meta_predicate(Modes)),
    arg(Position, Modes, Mode),
    integer(Mode),
    !.

% An argument or goal stays on one line if it fits, and otherwise has a line for each part.
fitted(Term, Column) :-
    Room is max(0, 78 - Column),
    (   Term \= {_},
        write_length(Term, _, [max_length(Room)])
    ->  term(Term, 999)
    ;   Term = [_|_]
    ->  tall_list(Term, Column)
    ;   Term = {Goal}
    ->  bracketed('{', Goal, '}', Column)
    ;   is_prefix_notation(Term)
    ->  tall_compound(Term, Column)
    ;   term(Term, 999)
    ).

is_prefix_notation(Term) :-
    compound(Term),
    compound_name_arity(Term, Name, Arity),
    Arity > 0,
    Term \= [_|_],
    Term \= '$VAR'(_),
    \+ ( current_op(_, Specifier, user:Name),
         atom_length(Specifier, Length),
         Arity =:= Length - 1
       ).

tall_compound(Term, Column) :-
    compound_name_arity(Term, Name, _),
    format('~q(', [Name]),
    write_length(Name, Length, [quoted(true)]),
    Inner is Column + Length + 1,
    forall(arg(Position, Term, Argument),
           tall_argument(Term, Position, Argument, Inner)),
    write(')').

tall_argument(Term, Position, Argument, Column) :-
    (   Position > 1
    ->  write(','),
        new_line(Column)
    ;   true
    ),
    (   is_block(Term, Position, Argument)
    ->  single_goal(Argument, Column)
    ;   has_block_argument(Argument)
    ->  tall_compound(Argument, Column)
    ;   fitted(Argument, Column)
    ).

tall_list(List, Column) :-
    write('[ '),
    Inner is Column + 2,
    tall_elements(List, Column, Inner),
    new_line(Column),
    write(']').

tall_elements([Element|Tail], Column, Inner) :-
    fitted(Element, Inner),
    (   Tail == []
    ->  true
    ;   Tail = [_|_]
    ->  write(','),
        new_line(Inner),
        tall_elements(Tail, Column, Inner)
    ;   new_line(Column),
        write('| '),
        fitted(Tail, Inner)
    ).

new_line(Column) :-
    nl,
    tab(Column).

term(Term, Priority) :-
    write_term(Term, [ quoted(true), numbervars(true), portray(true),
                       spacing(next_argument), priority(Priority)
                     ]).
