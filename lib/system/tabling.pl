/* Tabling by variant. src/builtins/tabling holds the tables and the suspended calls, and
   relies on produce/4: a call of an incomplete table is suspended up to the end of it. */

:- module('$tabling',
          [(table)/1, tnot/1, abolish_private_tables/0, abolish_module_tables/1]).

:- meta_predicate table(:), tnot(0).

% moded(Head, Module, Call, Indexed, Results, Wanted, Modes): Call is Head with the fresh
% Results in place of the arguments Wanted, which have the Modes.
:- dynamic moded/7.

%!  table(:Specification) is det.
%   Makes predicates remember their answers: Name/Arity, Name//Arity, or a head with modes.
table(Module:Specification) :- declare(Specification, Module).

declare(Specification, _) :- var(Specification), !, throw(error(instantiation_error, _)).
declare([], _) :- !.
declare([A|B], Module) :- !, declare(A, Module), declare(B, Module).
declare((A, B), Module) :- !, declare(A, Module), declare(B, Module).
declare(Module:Specification, _) :- atom(Module), !, declare(Specification, Module).
declare(as(Specification, Options), Module) :- !,
    check_options(Options),
    declare(Specification, Module).
declare(Name/Arity, Module) :- integer(Arity), !, wrap(Module, Name, Arity, plain_call).
declare(Name//Arity, Module) :- integer(Arity), !, Full is Arity + 2, declare(Name/Full, Module).
declare(Specification, Module) :-
    Specification =.. [Name|Declared],
    split_modes(Declared, Module, Given, Called, Indexed, Results, Wanted, Modes),
    length(Declared, Arity),
    (   Modes == []
    ->  wrap(Module, Name, Arity, plain_call)
    ;   wrap(Module, Name, Arity, moded_call),
        Head =.. [Name|Given],
        Call =.. [Name|Called],
        assertz(moded(Head, Module, Call, Indexed, Results, Wanted, Modes))
    ).

% Subsumptive tables have the same answers, and there is one thread to share them with.
check_options(Options) :-
    (   nonvar(Options), Options = (A, B)
    ->  check_options(A),
        check_options(B)
    ;   atom(Options), memberchk(Options, [variant, subsumptive, shared, private])
    ->  true
    ;   throw(error(domain_error(table_option, Options),
                    context((table)/1, 'incremental and bounded tabling are not supported')))
    ).

wrap(Module, Name, Arity, Wrapper) :-
    '$wrap_predicate'(Module:Name/Arity, '$tabling':Wrapper, true),
    functor(Head, Name, Arity),
    retractall(moded(Head, Module, _, _, _, _, _)),
    abolish_table_subgoals(Module:Head).

split_modes([], _, [], [], [], [], [], []).
split_modes([Declared|More], Module, [Arg|Given], [Passed|Called], Indexed, Results, Wanted, Modes) :-
    (   ( var(Declared) ; Declared == index ; Declared == (+) )
    ->  Passed = Arg,
        Indexed = [Arg|Indexed1],
        split_modes(More, Module, Given, Called, Indexed1, Results, Wanted, Modes)
    ;   mode(Declared, Module, Mode)
    ->  Results = [Passed|Results1],
        Wanted = [Arg|Wanted1],
        Modes = [Mode|Modes1],
        split_modes(More, Module, Given, Called, Indexed, Results1, Wanted1, Modes1)
    ;   throw(error(domain_error(tabled_mode, Declared), _))
    ).

mode(-, _, first).
mode(first, _, first).
mode(last, _, last).
mode(min, _, min).
mode(max, _, max).
mode(sum, _, sum).
mode(lattice(Predicate), Module, lattice(Closure)) :- closure(Predicate, Module, Closure).
mode(po(Predicate), Module, po(Closure)) :- closure(Predicate, Module, Closure).

closure(Predicate, Module0, Module:Name) :-
    strip_module(Module0:Predicate, Module, Plain),
    callable(Plain),
    (   Plain = Qualified/_
    ->  Name = Qualified
    ;   functor(Plain, Name, _)
    ).

plain_call(Goal) :-
    '$table_find'(Goal, Table, Answer, IsNew),
    (   IsNew == true
    ->  ( Answer == [] -> Kind = ground ; Kind = plain ),
        evaluate(Kind, Goal, Table, Answer)
    ;   true
    ),
    '$table_answer'(Table, Answer).

moded_call(Module:Goal) :-
    moded(Goal, Module, Call, Indexed, Results, Wanted, Modes),
    !,
    '$table_find'(Module:Call, Table, _, IsNew),
    term_variables(Indexed, Index),
    (   IsNew == true
    ->  evaluate(moded(Modes), Module:Call, Table, Index-Results)
    ;   true
    ),
    '$table_answer'(Table, Index-Wanted).

evaluate(Kind, Goal, Table, Answer) :-
    (   produce(Kind, Goal, Table, Answer)
    ;   '$table_resume'(Table)
    ;   '$table_finish'
    ).

% A ground call has one answer at most, so the other ways to prove it are dropped.
produce(ground, Goal, Table, _) :- '$call_clauses'(Goal), '$table_add'(Table, []), !, fail.
produce(plain, Goal, Table, Answer) :- '$call_clauses'(Goal), '$table_add'(Table, Answer), fail.
produce(moded(Modes), Goal, Table, Index-New) :-
    '$call_clauses'(Goal),
    (   '$table_lookup'(Table, Index, Index-Old)
    ->  combine_all(Modes, Old, New, Best),
        Best \== Old
    ;   Best = New
    ),
    '$table_replace'(Table, Index, Index-Best),
    fail.

combine_all([], [], [], []).
combine_all([Mode|Modes], [Old|Olds], [New|News], [Best|Bests]) :-
    combine(Mode, Old, New, Best),
    combine_all(Modes, Olds, News, Bests).

combine(first, Old, _, Old).
combine(last, _, New, New).
combine(min, Old, New, Best) :- ( New @< Old -> Best = New ; Best = Old ).
combine(max, Old, New, Best) :- ( New @> Old -> Best = New ; Best = Old ).
combine(sum, Old, New, Sum) :- Sum is Old + New.
combine(lattice(Join), Old, New, Best) :- once(call(Join, Old, New, Best)).
combine(po(Better), Old, New, Best) :- ( call(Better, Old, New) -> Best = Old ; Best = New ).

%!  tnot(:Goal) is semidet.
%   The tabled Goal has no answer; it is an error if that depends on the caller's own answers.
tnot(Goal) :- findall(x, Goal, []).

%!  abolish_private_tables is det.
%   The same as abolish_all_tables/0.
abolish_private_tables :- abolish_all_tables.

%!  abolish_module_tables(+Module) is det.
%   Forgets the answers of the tabled predicates of Module.
abolish_module_tables(Module) :-
    must_be(atom, Module),
    forall(current_predicate(_, Module:Head), abolish_table_subgoals(Module:Head)).
