% Term and goal expansion. The loader comes here only when a hook has clauses.

:- module('$expand',
          [ expand_term/2, expand_goal/2,
            '$expand_source_term'/3, '$expand_and_call'/1, '$alias_folders'/2
          ]).

:- meta_predicate '$expand_and_call'(:).

'$expand_source_term'(Term, Names, Terms) :-
    b_setval('$variable_names', Names),
    expanded_terms(Term, Terms).

'$expand_and_call'(Module:Goal) :- body(Goal, Module, [], Expanded), call(Module:Expanded).

%!  expand_term(+Term, -Expanded) is det.
%   Applies term_expansion/2, the translation of grammar rules and goal_expansion/2 to a term.
expand_term(Term, Expanded) :-
    (   var(Term)
    ->  Expanded = Term
    ;   expanded_terms(Term, Terms),
        ( Terms = [Only] -> Expanded = Only ; Expanded = Terms )
    ).

%!  expand_goal(+Goal, -Expanded) is det.
%   Applies goal_expansion/2 to a goal and the goals in it, until nothing changes.
expand_goal(Goal, Expanded) :-
    prolog_load_context(module, Module),
    body(Goal, Module, [], Result),
    Expanded = Result.

expanded_terms(Term, Clauses) :-
    prolog_load_context(module, Module),
    hook_modules(Module, term_expansion(_, _), Hooks),
    through_hooks(Hooks, [Term], Terms),
    clauses(Terms, Module, Clauses).

% The modules with clauses for Hook that apply in Module, in the order that they are tried.
hook_modules(Module, Hook, Hooks) :-
    (   ( Module == user ; Module == system ; \+ has_own(Module, Hook) )
    ->  Hooks = [user, system]
    ;   Hooks = [Module, user, system]
    ).

has_own(Module, Hook) :-
    predicate_property(Module:Hook, implementation_module(Home)),
    Home \== user,
    Home \== system.

through_hooks([], Terms, Terms).
through_hooks([Hook|Hooks], Terms0, Terms) :-
    through_hook(Terms0, Hook, Terms1),
    through_hooks(Hooks, Terms1, Terms).

through_hook([], _, []).
through_hook([Term|Terms], Hook, All) :-
    (   nonvar(Term), Hook:term_expansion(Term, Result)
    ->  ( is_list(Result) -> joined(Result, Rest, All) ; All = [Result|Rest] )
    ;   All = [Term|Rest]
    ),
    through_hook(Terms, Hook, Rest).

joined([], Tail, Tail).
joined([Term|Terms], Tail, [Term|All]) :- joined(Terms, Tail, All).

clauses([], _, []).
clauses([Term|Terms], Module, [Clause|Clauses]) :-
    ( nonvar(Term), dcg_translate_rule(Term, Rule) -> true ; Rule = Term ),
    ( has_goal_hook(Module) -> bodies(Rule, Module, Clause) ; Clause = Rule ),
    clauses(Terms, Module, Clauses).

has_goal_hook(Module) :-
    hook_modules(Module, goal_expansion(_, _), Hooks),
    member_of(Hook, Hooks),
    \+ \+ clause(Hook:goal_expansion(_, _), _).

member_of(Item, [First|Rest]) :- ( Item = First ; member_of(Item, Rest) ).

bodies(Term, _, Term) :- var(Term), !.
bodies((Head :- Body0), Module, (Head :- Body)) :- !, body(Body0, Module, [], Body).
bodies((Head => Body0), Module, (Head => Body)) :- !, body(Body0, Module, [], Body).
bodies((:- Goal0), Module, (:- Goal)) :- !, body(Goal0, Module, [], Goal).
bodies((?- Goal0), Module, (?- Goal)) :- !, body(Goal0, Module, [], Goal).
bodies(Module:Term0, _, Module:Term) :- atom(Module), !, bodies(Term0, Module, Term).
bodies(Term, _, Term).

% Done holds the goals that this one came from, which are not expanded again.
body(Goal, _, _, Goal) :- \+ callable(Goal), !.
body(Module:Goal0, _, Done, Module:Goal) :- atom(Module), !, body(Goal0, Module, Done, Goal).
body(Goal0, Module, Done, Goal) :-
    \+ ( member_of(Earlier, Done), Earlier == Goal0 ),
    hook_modules(Module, goal_expansion(_, _), Hooks),
    member_of(Hook, Hooks),
    Hook:goal_expansion(Goal0, Goal1),
    Goal1 \== Goal0,
    !,
    body(Goal1, Module, [Goal0|Done], Goal).
body(Goal0, Module, Done, Goal) :-
    compound(Goal0),
    meta_arguments(Goal0, Module, Spec),
    !,
    Goal0 =.. [Name|Arguments0],
    Spec =.. [_|Kinds],
    arguments(Kinds, Arguments0, Module, Done, Arguments),
    Goal =.. [Name|Arguments].
body(Goal, _, _, Goal).

meta_arguments((_, _), _, (0, 0)).
meta_arguments((_ ; _), _, (0 ; 0)).
meta_arguments((_ -> _), _, (0 -> 0)).
meta_arguments((_ *-> _), _, (0 *-> 0)).
meta_arguments(call(_), _, call(0)).
meta_arguments(Goal, Module, Spec) :- predicate_property(Module:Goal, meta_predicate(Spec)).

arguments([], [], _, _, []).
arguments([Kind|Kinds], [Argument0|Arguments0], Module, Done, [Argument|Arguments]) :-
    argument(Kind, Argument0, Module, Done, Argument),
    arguments(Kinds, Arguments0, Module, Done, Arguments).

argument(0, Goal0, Module, Done, Goal) :- !, body(Goal0, Module, Done, Goal).
argument(^, Goal0, Module, Done, Goal) :- !,
    (   nonvar(Goal0), Goal0 = Vars^Inner0
    ->  Goal = Vars^Inner,
        argument(^, Inner0, Module, Done, Inner)
    ;   body(Goal0, Module, Done, Inner),
        term_variables(Goal0, Old),
        term_variables(Old-Inner, All),
        joined(Old, New, All),
        ( New == [] -> Goal = Inner ; Goal = New^Inner )
    ).
argument(Extra, Closure0, Module, Done, Closure) :-
    integer(Extra),
    callable(Closure0),
    Closure0 \= _:_,
    length(Added, Extra),
    Closure0 =.. Parts0,
    joined(Parts0, Added, Whole0),
    Goal0 =.. Whole0,
    body(Goal0, Module, Done, Goal),
    Goal =.. Whole,
    joined(Parts, Last, Whole),
    Last == Added,
    term_variables(Parts, Vars),
    \+ ( member_of(Var, Vars), member_of(Other, Added), Var == Other ),
    !,
    Closure =.. Parts.
argument(_, Argument, _, _, Argument).

% The folders that file_search_path/2 gives an alias.
'$alias_folders'(Alias, Folders) :- findall(Folder, alias_folder(Alias, 16, Folder), Folders).

alias_folder(library, _, Folder) :- user:library_directory(Folder).
alias_folder(Alias, Depth, Folder) :-
    Depth > 0,
    user:file_search_path(Alias, Spec),
    (   compound(Spec), Spec =.. [Outer, Inner]
    ->  Deeper is Depth - 1,
        alias_folder(Outer, Deeper, Base),
        format(atom(Folder), '~w/~w', [Base, Inner])
    ;   Folder = Spec
    ).
