/* The all-solutions predicates that are built on findall/3. */

:- module('$bags', [bagof/3, setof/3, (^)/2, findnsols/4, findnsols/5]).

:- meta_predicate
    bagof(?, ^, -), setof(?, ^, -), ^(?, 0),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

%!  ^(@Variables, :Goal) is nondet.
%   Calls Goal; inside bagof/3 and setof/3, Variables do not split the solutions.
_^Goal :- call(Goal).

%!  bagof(@Template, :Goal, -Bag) is nondet.
%   Bag is the non-empty list of solutions for one binding of the free variables of Goal.
bagof(Template, Quantified, Bag) :-
    quantified(Quantified, Template, Bound, Goal),
    term_variables(Bound, BoundVars),
    term_variables(BoundVars-Goal, Vars),
    after(BoundVars, Vars, Free),
    (   Free == []
    ->  findall(Template, Goal, Found),
        Found \== [],
        Bag = Found
    ;   Witness =.. [v|Free],
        findall(Witness-Template, Goal, Pairs),
        align_witnesses(Pairs, _),
        keysort(Pairs, Sorted),
        group(Sorted, Witness, Bag)
    ).

%!  setof(@Template, :Goal, -Set) is nondet.
%   As bagof/3, with each list sorted and without duplicates.
setof(Template, Goal, Set) :-
    bagof(Template, Goal, Bag),
    sort(Bag, Sorted),
    Set = Sorted.

quantified(Qualified, Bound0, Bound, Goal) :-
    strip_module(Qualified, Module, Plain),
    (   nonvar(Plain), Plain = Local^Inner
    ->  quantified(Module:Inner, Local-Bound0, Bound, Goal)
    ;   Bound = Bound0,
        Goal = Module:Plain
    ).

after([], Rest, Rest).
after([_|Skip], [_|Vars], Rest) :- after(Skip, Vars, Rest).

% Every witness takes its variables from one list, so variants become identical.
align_witnesses([], _).
align_witnesses([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Vars),
    starts(Vars, Shared),
    align_witnesses(Pairs, Shared).

starts([], _).
starts([V|Vs], [V|Shared]) :- starts(Vs, Shared).

group([Key-X|Pairs], Witness, Bag) :-
    same_witness(Pairs, Key, Xs, Rest),
    (   Rest == []
    ->  Witness = Key, Bag = [X|Xs]
    ;   (   Witness = Key, Bag = [X|Xs]
        ;   group(Rest, Witness, Bag)
        )
    ).

same_witness([], _, [], []).
same_witness([K-X|Pairs], Key, Xs, Rest) :-
    (   K == Key
    ->  Xs = [X|Xs1],
        same_witness(Pairs, Key, Xs1, Rest)
    ;   Xs = [],
        Rest = [K-X|Pairs]
    ).

%!  findnsols(+Count, @Template, :Goal, -List) is nondet.
%   List is the next Count solutions of Goal, or those that are left.
findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).

%!  findnsols(+Count, @Template, :Goal, -List, ?Tail) is nondet.
%   As findnsols/4, giving a list that ends in Tail.
findnsols(Size, Template, Goal, List, Tail) :-
    ( nonvar(Size), Size = count(_) -> Limit = Size ; Limit = count(Size) ),
    arg(1, Limit, Count),
    must_be(integer, Count),
    (   Count > 0
    ->  copy_term(Template-Goal, Template1-Goal1),
        chunk(Limit, Template1, Goal1, List, Tail)
    ;   Count =:= 0
    ->  List = Tail
    ;   domain_error(not_less_than_zero, Count)
    ).

% Buffer is buffer(Used, Slots) and survives backtracking into Goal.
chunk(Limit, Template, Goal, List, Tail) :-
    functor(Slots, slots, 4),
    Buffer = buffer(0, Slots),
    (   call_cleanup(Goal, Last = true),
        store(Buffer, Template, Used),
        (   Last == true
        ->  !
        ;   arg(1, Limit, Count),
            Used >= Count
        )
    ;   true
    ),
    Buffer = buffer(Filled, Solutions),
    nb_setarg(1, Buffer, 0),
    unload(Filled, Solutions, Tail, List).

store(Buffer, Solution, Used) :-
    Buffer = buffer(Used0, Slots0),
    Used is Used0 + 1,
    (   functor(Slots0, _, Used0)
    ->  Slots0 =.. [_|Old],
        length(Spare, Used0),
        append(Old, Spare, New),
        Larger =.. [slots|New],
        nb_setarg(2, Buffer, Larger)
    ;   true
    ),
    arg(2, Buffer, Slots),
    nb_setarg(Used, Slots, found(Solution)),
    nb_setarg(1, Buffer, Used).

unload(Index, Slots, Later, List) :-
    (   Index =:= 0
    ->  List = Later
    ;   arg(Index, Slots, found(Solution)),
        Previous is Index - 1,
        unload(Previous, Slots, [Solution|Later], List)
    ).
