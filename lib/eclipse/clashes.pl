/* Predicates that ECLiPSe and SWI-Prolog both have, with different meanings. They
   are never imported: only calls in a file in ECLiPSe notation come here, and a
   program's own definition still wins. */

:- module(eclipse_clashes, [clashes/1, note_definition/2]).
:- autoloadable(false).

:- use_module(library(clpfd)).
:- use_module(library(eclipse/arrays)).
:- use_module(library(eclipse/expressions)).
:- use_module(library(eclipse/globals)).
:- use_module(library(eclipse/structs)).

:- dynamic own/3.

%!  clashes(@Goal) is semidet.
%   Goal means something else to ECLiPSe.
clashes(Goal) :-
    (   memberchk(Goal, [circuit(_), delete(_, _, _), element(_, _, _), export(_), indomain(_),
                         random(_), sort(_, _, _, _), sumlist(_, _)])
    ->  true
    ;   Goal = arg(Path, _, _)
    ->  is_list(Path)
    ;   names_stream(Goal)
    ).

names_stream(Goal) :-
    Goal =.. [Name, Stream|Others],
    atom(Stream),
    length(Others, Count),
    memberchk(Name-Count, [nl-0, write-1, writeln-1, writeq-1, print-1]).

%!  note_definition(+Module, @Head) is det.
%   Notes that the program defines Head itself.
note_definition(Module, Head) :-
    (   callable(Head),
        \+ \+ clashes(Head),
        functor(Head, Name, Arity),
        \+ own(Name, Arity, Module)
    ->  assertz(own(Name, Arity, Module))
    ;   true
    ).

resolve(Module, Goal) :-
    functor(Goal, Name, Arity),
    ( own(Name, Arity, Module) -> call(Module:Goal) ; eclipse_meaning(Goal) ).

eclipse_meaning(Goal) :-
    names_stream(Goal),
    !,
    Goal =.. [Name, Stream|Others],
    eclipse_printf:stream(Stream, Out),
    apply(Name, [Out|Others]).
eclipse_meaning(arg(Path, Term, Argument)) :-
    subscript(Term, Path, Argument).
eclipse_meaning(circuit(Collection)) :-
    operands(user, Collection, Successors),
    circuit(Successors).
eclipse_meaning(delete(X, List, Rest)) :-
    select(X, List, Rest).
eclipse_meaning(element(Index0, Collection, Value0)) :-
    operands(user, [Index0, Value0, Collection], [Index, Value|List]),
    element(Index, List, Value).
eclipse_meaning(export(Declarations)) :-
    prolog_load_context(module, Module),
    local(Module:Declarations).
eclipse_meaning(indomain(X0)) :-
    operand(user, X0, X),
    indomain(X).
eclipse_meaning(random(N)) :-
    N is random(0x80000000).
eclipse_meaning(sort(Key, Order0, List, Sorted)) :-
    ( memberchk(Order0, [<, =<, >, >=]) -> atom_concat(@, Order0, Order) ; Order = Order0 ),
    sort(Key, Order, List, Sorted).
eclipse_meaning(sumlist(Collection, Sum)) :-
    sum(Collection, Sum).
