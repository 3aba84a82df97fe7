/* Finding and counting subterms. The `term` predicates test by unification, the
   `var` predicates by identity. */

:- module(occurs,
          [ contains_term/2, contains_var/2, free_of_term/2, free_of_var/2,
            occurrences_of_term/3, occurrences_of_var/3, sub_term/2,
            sub_term_shared_variables/3, sub_var/2
          ]).

%!  sub_term(?Sub, +Term) is nondet.
%   Sub unifies with Term or a term inside it, in prefix order.
sub_term(Term, Term).
sub_term(Sub, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    sub_term(Sub, Argument).

%!  contains_term(?Sub, +Term) is nondet.
%   Sub unifies with a subterm of Term.
contains_term(Sub, Term) :- sub_term(Sub, Term), !.

%!  contains_var(@Sub, @Term) is semidet.
%   Sub is identical to a subterm of Term.
contains_var(Sub, Term) :- sub_term(Found, Term), Found == Sub, !.

%!  sub_var(@Sub, @Term) is semidet.
%   Another name for contains_var/2.
sub_var(Sub, Term) :- contains_var(Sub, Term).

%!  free_of_term(@Sub, @Term) is semidet.
%   Sub unifies with no subterm of Term.
free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).

%!  free_of_var(@Sub, @Term) is semidet.
%   Sub is identical to no subterm of Term.
free_of_var(Sub, Term) :- \+ contains_var(Sub, Term).

%!  occurrences_of_term(@Sub, @Term, ?Count) is det.
%   Count subterms of Term unify with Sub.
occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).

%!  occurrences_of_var(@Sub, @Term, ?Count) is det.
%   Count subterms of Term are identical to Sub.
occurrences_of_var(Sub, Term, Count) :-
    aggregate_all(count, ( sub_term(Found, Term), Found == Sub ), Count).

%!  sub_term_shared_variables(@Sub, @Term, -Shared) is det.
%   Shared is the ordered set of the variables of Sub that Term also has outside Sub.
sub_term_shared_variables(Sub, Term, Shared) :-
    term_variables(Sub, Vars),
    include(occurs_outside(Sub, Term), Vars, Outside),
    sort(Outside, Shared).

occurs_outside(Sub, Term, Var) :-
    occurrences_of_var(Var, Sub, Inside),
    occurrences_of_var(Var, Term, Total),
    Total > Inside.
