/* Which files are in ECLiPSe notation. The operators and the reader's flag hold from
   lib/1 to the end of that file, and not in the files that it loads. */

:- module(eclipse_notation, []).
:- autoloadable(false).

:- use_module(library(eclipse/rewrite)).

:- multifile system:term_expansion/2.
:- dynamic
    in_notation/3,      % in_notation(Source, Module, OperatorsBefore)
    interrupted/2.      % interrupted(InnerSource, OuterSource)

operator(1100, xfy, [do]).
operator(1000, fy, [local, export]).
operator(790, yfx, [<=>, #<=>]).
operator(780, yfx, [=>, #=>]).
operator(770, yfx, [or]).
operator(760, yfx, [and]).
operator(750, fy, [neg, #\+]).
operator(700, xfx, [::, #::, $::, $=, $\=, $<, $>, $=<, $>=, #<=, ##]).
operator(650, xfx, [of, with]).
operator(600, xfx, [..]).
operator(0, fx, [table]).

switch_on(Module) :-
    current_source(Source),
    (   in_notation(Source, Module, _)
    ->  true
    ;   findall(Before, replaced_operator(Module, Before), Befores),
        asserta(in_notation(Source, Module, Befores)),
        enter(Module)
    ).

current_source(Source) :- ( prolog_load_context(source, File) -> Source = File ; Source = user ).

replaced_operator(Module, Before) :-
    operator(_, Type, Names),
    member(Name, Names),
    (   current_op(Priority, Old, Module:Name),
        atom_length(Old, Length), atom_length(Type, Length)
    ->  Before = op(Priority, Old, Name)
    ;   Before = op(0, Type, Name)
    ).

enter(Module) :-
    forall(( operator(Priority, Type, Names), member(Name, Names) ), op(Priority, Type, Module:Name)),
    set_prolog_flag(eclipse_syntax, true).

leave(Module, Operators) :-
    forall(member(op(Priority, Type, Name), Operators), op(Priority, Type, Module:Name)),
    set_prolog_flag(eclipse_syntax, false).

file_starts(Source) :-
    once(in_notation(Outer, Module, Operators)),
    \+ interrupted(_, Outer),
    asserta(interrupted(Source, Outer)),
    leave(Module, Operators).

file_ends(Source) :-
    forall(retract(in_notation(Source, Module, Operators)), leave(Module, Operators)),
    forall(( retract(interrupted(Source, Outer)), in_notation(Outer, Module, _) ), enter(Module)).

expansion(Term, Clauses) :-
    current_source(Source),
    (   Term == begin_of_file
    ->  file_starts(Source),
        fail
    ;   Term == end_of_file
    ->  file_ends(Source),
        fail
    ;   in_notation(Source, _, _),
        prolog_load_context(module, Module),
        rewritten_clause(Term, Module, Clauses)
    ).

system:term_expansion(Term, Clause) :- eclipse_notation:expansion(Term, Clause).
