/* Comparing, generalising and rewriting terms. */

:- module(terms,
          [ foldsubterms/4, foldsubterms/5, mapargs/3, mapsubterms/3,
            mapsubterms_var/3, same_functor/2, same_functor/3, same_functor/4,
            subsumes/2, subsumes_chk/2, term_factorized/3, term_size/2,
            term_subsumer/3, variant/2
          ]).

:- meta_predicate
    foldsubterms(3, +, +, -), foldsubterms(4, +, ?, +, -), mapargs(2, ?, ?),
    mapsubterms(2, ?, ?), mapsubterms_var(2, ?, ?).

%!  variant(@Term1, @Term2) is semidet.
%   The terms are the same but for the names of their variables.
variant(X, Y) :- X =@= Y.

%!  subsumes_chk(@General, @Specific) is semidet.
%   Specific is an instance of General.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%!  subsumes(?General, @Specific) is semidet.
%   As subsumes_chk/2, and then unifies the terms.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%!  same_functor(?Term1, ?Term2) is semidet.
%   The terms have the same name and arity.
same_functor(X, Y) :- same_functor(X, Y, _, _).

%!  same_functor(?Term1, ?Term2, ?Arity) is semidet.
%   The terms have the same name and this Arity.
same_functor(X, Y, Arity) :- same_functor(X, Y, _, Arity).

%!  same_functor(?Term1, ?Term2, ?Name, ?Arity) is semidet.
%   Both terms have this Name and Arity.
same_functor(X, Y, Name, Arity) :-
    (   nonvar(X)
    ->  functor(X, Name, Arity), functor(Y, Name, Arity)
    ;   functor(Y, Name, Arity), functor(X, Name, Arity)
    ).

%!  term_size(@Term, -Cells) is det.
%   Written out as a tree, the compounds of Term take this many Cells.
term_size(Term, Cells) :-
    must_be(acyclic, Term),
    aggregate_all(sum(Arity + 1),
                  ( sub_term(Sub, Term), compound(Sub), compound_name_arity(Sub, _, Arity) ),
                  Cells).

%!  mapargs(:Goal, ?Term1, ?Term2) is nondet.
%   The terms have the same functor, and Goal relates their arguments.
mapargs(Goal, X, Y) :-
    same_functor(X, Y),
    X =.. [_|Xs],
    Y =.. [_|Ys],
    maplist(Goal, Xs, Ys).

%!  mapsubterms(:Goal, +Term0, -Term) is det.
%   Replaces each outermost bound subterm for which Goal gives a replacement.
mapsubterms(Goal, Term0, Term) :- foldsubterms(stateless(Goal), Term0, Term, _, _).

%!  mapsubterms_var(:Goal, +Term0, -Term) is det.
%   As mapsubterms/3, offering variables to Goal as well.
mapsubterms_var(Goal, Term0, Term) :- rewrite(stateless(Goal), Term0, Term, _, _).

stateless(Goal, Term0, Term, State, State) :- call(Goal, Term0, Term).

%!  foldsubterms(:Goal, +Term, +Start, -End) is det.
%   Threads a state through Goal over the outermost bound subterms that it accepts.
foldsubterms(Goal, Term, State0, State) :- foldsubterms(unchanged(Goal), Term, _, State0, State).

unchanged(Goal, Term, Term, State0, State) :- call(Goal, Term, State0, State).

%!  foldsubterms(:Goal, +Term0, -Term, +Start, -End) is det.
%   As mapsubterms/3, threading a state through Goal.
foldsubterms(Goal, Term0, Term, State0, State) :-
    rewrite(if_bound(Goal), Term0, Term, State0, State).

if_bound(Goal, Term0, Term, State0, State) :-
    nonvar(Term0),
    call(Goal, Term0, Term, State0, State).

rewrite(Goal, Term0, Term, State0, State) :-
    (   call(Goal, Term0, Replacement, State0, State1)
    ->  Term = Replacement,
        State = State1
    ;   compound(Term0)
    ->  compound_name_arguments(Term0, Name, Arguments0),
        foldl(rewrite(Goal), Arguments0, Arguments, State0, State),
        compound_name_arguments(Term, Name, Arguments)
    ;   Term = Term0,
        State = State0
    ).

%!  term_subsumer(@Term1, @Term2, -General) is det.
%   General is the most specific term that has both as instances.
term_subsumer(X, Y, General) :-
    empty_assoc(Empty),
    generalise(X, Y, General, Empty, _).

generalise(X, Y, General, Seen0, Seen) :-
    (   X == Y
    ->  General = X, Seen = Seen0
    ;   compound(X), compound(Y),
        compound_name_arguments(X, Name, Xs),
        compound_name_arguments(Y, Name, Ys),
        same_length(Xs, Ys)
    ->  foldl(generalise, Xs, Ys, Arguments, Seen0, Seen),
        compound_name_arguments(General, Name, Arguments)
    ;   get_assoc(X-Y, Seen0, Var)
    ->  General = Var, Seen = Seen0
    ;   put_assoc(X-Y, Seen0, General, Seen)
    ).

%!  term_factorized(+Term, -Skeleton, -Substitutions) is det.
%   Skeleton is Term with a variable for each repeated compound, defined by a Var = Value.
term_factorized(Term, Skeleton, Substitutions) :-
    empty_assoc(Empty),
    count_compounds(Term, Empty, Counts),
    assoc_to_list(Counts, Pairs),
    convlist(repeated, Pairs, Repeated),
    ord_list_to_assoc(Repeated, Names),
    named(Names, Term, Skeleton),
    maplist(definition(Names), Repeated, Substitutions).

count_compounds(Term, Counts0, Counts) :-
    (   \+ compound(Term)
    ->  Counts = Counts0
    ;   get_assoc(Term, Counts0, _)
    ->  put_assoc(Term, Counts0, many, Counts)
    ;   put_assoc(Term, Counts0, one, Counts1),
        compound_name_arguments(Term, _, Arguments),
        foldl(count_compounds, Arguments, Counts1, Counts)
    ).

repeated(Term-many, Term-_).

definition(Names, Term-Var, Var = Value) :- mapargs(named(Names), Term, Value).

named(Names, Term, Skeleton) :- mapsubterms(name_of(Names), Term, Skeleton).

name_of(Names, Term, Var) :- get_assoc(Term, Names, Var).
