/* Translates a do-loop into a two-clause predicate (Schimpf, "Logical Loops", 2002).
   Each iterator adds arguments to it, one arg(First, Last, Now, Next) for each: the
   value in the call, the pattern that ends the loop, and the values in this step and
   the next. */

:- module(eclipse_iterators, [loop_clauses/6]).
:- autoloadable(false).

%!  loop_clauses(+Specs, +Body, +Name, -Before, -Call, -Clauses) is det.
%   (Before, Call) runs the loop `Specs do Body`, given Clauses for the predicate Name.
loop_clauses(Specs, Body, Name, Before, Call, [(Stop :- !), (Head :- Prepare, Body, Again)]) :-
    iterator(Specs, Arguments, Before, Prepare),
    maplist(column(Name, Arguments), [1, 2, 3, 4], [Call, Stop, Head, Again]).

column(Name, Arguments, Column, Goal) :-
    maplist(arg(Column), Arguments, Values),
    Goal =.. [Name|Values].

% iterator(+Spec, -Arguments, -BeforeLoop, -BeforeBody)
iterator(Spec, _, _, _) :- var(Spec), !, instantiation_error(Spec).
iterator((A, B), Arguments, Before, Prepare) :-
    !,
    iterator(A, ArgumentsA, BeforeA, PrepareA),
    iterator(B, ArgumentsB, BeforeB, PrepareB),
    append(ArgumentsA, ArgumentsB, Arguments),
    mkconj(BeforeA, BeforeB, Before),
    mkconj(PrepareA, PrepareB, Prepare).
iterator(foreach(X, List), [arg(List, [], [X|Xs], Xs)], true, true) :- !.
iterator(fromto(First, In, Out, Last), Arguments, true, true) :-
    !,
    (   ground(Last)
    ->  Arguments = [arg(First, Last, In, Out)]
    ;   until(First, In, Out, Last, Arguments)
    ).
iterator(for(I, Min, Max), Arguments, Before, Next is I + 1) :-
    !,
    Before = ( First is Min, Last is Max,
               ( integer(First), integer(Last) -> true ; must_be(list(integer), [First, Last]) ),
               Stop is max(First, Last + 1) ),
    until(First, I, Next, Stop, Arguments).
iterator(for(I, Min, Max, By), [arg(Step, _, Same, Same)|Arguments], Before, Next is I + Same) :-
    !,
    Before = ( First is Min, Last is Max, Step is By,
               Stop is First + Step * max(0, (Last - First + Step) div Step) ),
    until(First, I, Next, Stop, Arguments).
iterator(count(I, Min, Max), Arguments, First is Min - 1, I is Previous + 1) :-
    !,
    until(First, Previous, I, Max, Arguments).
iterator(loop_name(_), [], true, true) :- !.
iterator(Spec, Arguments, true, true) :-
    Spec =.. [param|Shared],
    !,
    maplist(constant, Shared, Arguments).
iterator(Spec, Arguments, Before, true) :-
    listed(Spec, Item, Items, Before),
    !,
    iterator(foreach(Item, Items), Arguments, true, true).
iterator(Spec, _, _, _) :- domain_error(iteration_specifier, Spec).

until(First, Now, Next, Last, [arg(First, End, Now, Next), arg(Last, End, Same, Same)]).

constant(Term, arg(Term, _, Term, Term)).

% Iterators that run over a list of Items which a goal makes before the loop.
listed(foreacharg(X, Term), X, Items, Term =.. [_|Items]).
listed(foreacharg(X, Term, I), I-X, Items, eclipse_loops:numbered_arguments(Term, Items)).
listed(foreachelem(X, Array), _-X, Items, eclipse_loops:indexed_elements(Array, Items)).
listed(foreachelem(X, Array, Index), Index-X, Items, eclipse_loops:indexed_elements(Array, Items)).
listed(foreachindex(Index, Array), Index-_, Items, eclipse_loops:indexed_elements(Array, Items)).
listed(multifor(Index, Min, Max), Index, Items, Goal) :- listed(multifor(Index, Min, Max, 1), Index, Items, Goal).
listed(multifor(Index, Min, Max, By), Index, Items, eclipse_loops:index_lists(Width, Min, Max, By, Items)) :-
    ( is_list(Index) -> length(Index, Width) ; true ).
listed(A * B, Item, Items, Goal) :-
    scope(A, _, LocalsA),
    scope(B, InputsB, LocalsB),
    term_variables(InputsB, Passed),
    term_variables(LocalsA, Kept),
    term_variables(Kept-LocalsB, Item),
    nested((A, param(Passed)), (B, param(Kept)), Item, Items, Goal).
listed(A >> B, Item, Items, Goal) :-
    scope(B, _, Locals),
    term_variables(Locals, Item),
    nested(A, B, Item, Items, Goal).

nested(Outer, Inner, Item, Items,
       do((Outer, fromto(Items, Front, Back, [])),
          do((Inner, fromto(Front, [Item|Rest], Rest, Back)), true))).

% scope(+Spec, -Inputs, -Locals): what Spec takes from outside, and what the body sees.
scope(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
scope(Spec, InputsA-InputsB, LocalsA-LocalsB) :-
    ( Spec = (A, B) ; Spec = A * B ),
    !,
    scope(A, InputsA, LocalsA),
    scope(B, InputsB, LocalsB).
scope(A >> B, Inputs, Locals) :- !, scope(A, Inputs, _), scope(B, _, Locals).
scope(fromto(First, In, Out, Last), First-Last, In-Out) :- !.
scope(foreacharg(X, Term, I), Term, X-I) :- !.
scope(foreachelem(X, Array, Index), Array, X-Index) :- !.
scope(Spec, Spec, Spec) :- functor(Spec, param, _), !.
scope(Spec, Inputs, Local) :-
    ( Spec =.. [_, Local|Inputs] -> true ; domain_error(iteration_specifier, Spec) ).
