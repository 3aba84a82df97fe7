/* Prints the clauses of predicates, with their declarations, as source text. */

:- module(listing, [listing/0, listing/1, listing/2]).

:- meta_predicate listing(:), listing(:, +).

%!  listing is det.
%   Lists every predicate of the module user.
listing :-
    findall(Head, defined(user, _, _, Head), Heads),
    forall(( member(Head, Heads), is_users_own(user:Head) ),
           ( nl, list_predicate(user:Head) )).

% Leaves out the hooks that the system declares and the program does not use.
is_users_own(Head) :-
    \+ predicate_property(Head, imported_from(_)),
    \+ ( predicate_property(Head, multifile),
         \+ clause(Head, _)
       ).

%!  listing(:What) is det.
%   Lists the clauses of Name, Name/Arity, Name//Arity, a head, or a list of these.
listing(Qualified) :-
    strip_module(Qualified, Module, What),
    (   is_list(What)
    ->  forall(member(One, What), listing(Module:One))
    ;   findall(Head, selected(What, Module, Head), Heads),
        (   Heads == []
        ->  throw(error(existence_error(procedure, What), context(listing/1, _)))
        ;   forall(member(Head, Heads), ( list_predicate(Module:Head), nl ))
        )
    ).

%!  listing(:What, +Options) is det.
%   As listing/1; no option changes the layout.
listing(What, Options) :-
    must_be(list, Options),
    listing(What).

selected(What, _, _) :-
    var(What),
    !,
    instantiation_error(What).
selected(Name/Arity, Module, Head) :-
    !,
    defined(Module, Name, Arity, Head).
selected(Name//Arity, Module, Head) :-
    !,
    (   integer(Arity)
    ->  Full is Arity + 2
    ;   true
    ),
    defined(Module, Name, Full, Head).
selected(Name, Module, Head) :-
    atom(Name),
    !,
    defined(Module, Name, _, Head).
selected(Head, Module, Head) :-
    compound(Head),
    !,
    predicate_property(Module:Head, defined).
selected(What, _, _) :-
    type_error(predicate_indicator, What).

defined(Module, Name, Arity, Head) :-
    (   atom(Name),
        integer(Arity)
    ->  functor(Head, Name, Arity),
        predicate_property(Module:Head, defined)
    ;   findall(Name/Arity, current_predicate(Module:Name/Arity), Found),
        sort(Found, Sorted),
        member(Name/Arity, Sorted),
        functor(Head, Name, Arity)
    ).

list_predicate(Module:Head) :-
    predicate_property(Module:Head, foreign),
    !,
    functor(Head, Name, Arity),
    format('%   Foreign: ~q~n', [system:Name/Arity]).
list_predicate(Module:Head) :-
    findall(Directive, declaration(Module:Head, Directive), Directives),
    forall(member(Directive, Directives), format(':- ~q.~n', [Directive])),
    (   Directives == []
    ->  true
    ;   nl
    ),
    functor(Head, Name, Arity),
    functor(Any, Name, Arity),
    source_clauses(Module:Any, Sources),
    current_output(Out),
    forall(clause(Module:Head, _, Reference),
           ( '$clause_term'(Reference, Clause),
             source_names(Clause, Sources, Names),
             portray_clause(Out, Clause, [variable_names(Names)])
           )).

declaration(Module:Head, Directive) :-
    functor(Head, Name, Arity),
    member(Property-Directive,
           [ (dynamic)-dynamic(Name/Arity),
             (multifile)-multifile(Name/Arity),
             tabled-table(Name/Arity as variant),
             meta_predicate(Modes)-meta_predicate(Modes)
           ]),
    predicate_property(Module:Head, Property).

% Compiled clauses keep no variable names, so these come from the predicate's file.
source_clauses(Module:Head, Sources) :-
    predicate_property(Module:Head, file(File)),
    exists_file(File),
    !,
    setup_call_cleanup(open(File, read, In),
                       findall(Source, source_clause(In, Module:Head, Source), Sources),
                       close(In)).
source_clauses(_, []).

source_clause(In, Module:Head, Term-Names) :-
    repeat,
    read_term(In, Term, [variable_names(Names), module(Module), syntax_errors(quiet)]),
    (   Term == end_of_file
    ->  !,
        fail
    ;   Names \== [],
        once(( member(Shape, [Head, (Head :- _), (Head => _)]),
               subsumes_term(Shape, Term)
             ))
    ).

source_names(Clause, Sources, Names) :-
    (   member(Source-Names, Sources),
        Source =@= Clause
    ->  Source = Clause
    ;   Names = []
    ).
