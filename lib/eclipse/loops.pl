/* Do-loops at run time: the loops that no file held, and the lists that some
   iterators run over. */

:- module(eclipse_loops, [do/2]).
:- autoloadable(false).

:- use_module(library(eclipse/arithmetic)).
:- use_module(library(eclipse/arrays)).
:- use_module(library(eclipse/iterators)).

:- meta_predicate do(?, 0).

%!  do(+Specs, :Body) is nondet.
%   Runs Body once for each step of the iterators Specs.
do(Specs, Body) :-
    strip_module(Body, Module, _),
    loop_clauses(Specs, Body, loop, Before, Call, [(Stop0 :- !), (Head :- Prepare, _, Again)]),
    copy_term_nat(Stop0, Stop),
    copy_term_nat(step(Head, (Prepare, Body), Again), Step),
    call(Module:Before),
    iterate(Call, Stop, Step).

iterate(Call, Stop, Step) :-
    (   copy_term(Stop, Call)
    ->  true
    ;   copy_term(Step, step(Call, Body, Again)),
        call(Body),
        iterate(Again, Stop, Step)
    ).

numbered_arguments(Term, Pairs) :-
    Term =.. [_|Arguments],
    foldl(numbered, Arguments, Pairs, 1, _).

numbered(X, I-X, I, Next) :- Next is I + 1.

% Each element of an array under its list of indices, last index fastest.
indexed_elements(Array, Pairs) :-
    ( is_array(Array) -> elements([], 0-Array, Pairs, []) ; type_error(array, Array) ).

elements(Outer, I-X, Pairs, Tail) :-
    ( I =:= 0 -> Index = [] ; append(Outer, [I], Index) ),
    (   is_array(X)
    ->  numbered_arguments(X, Rows),
        foldl(elements(Index), Rows, Pairs, Tail)
    ;   Pairs = [Index-X|Tail]
    ).

% The values of multifor/4. Any bound that is a list gives the Width.
index_lists(Width, Min, Max, Step, Lists) :-
    (   member(Bound, [Min, Max, Step]), is_list(Bound)
    ->  length(Bound, Width)
    ;   must_be(integer, Width)
    ),
    maplist(per_dimension(Width), [Min, Max, Step], [Mins, Maxs, Steps]),
    findall(Index, maplist(stepping, Mins, Maxs, Steps, Index), Lists).

per_dimension(Width, Bound, Values) :-
    length(Expressions, Width),
    ( is_list(Bound) -> Expressions = Bound ; maplist(=(Bound), Expressions) ),
    maplist(value(user), Expressions, Values).

stepping(Min, Max, Step, I) :-
    Last is (Max - Min) div Step,
    between(0, Last, Count),
    I is Min + Count * Step.
