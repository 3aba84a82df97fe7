% ECLiPSe's method gap_sbds: breaking the symmetries of a group that is given by generators.

:- module(ic_gap_sbds,
          [ is_sbds_var/1, sbds_indomain/1, sbds_initialise/5, sbds_labeling/1, sbds_try/2,
            sbds_try/3
          ]).
:- autoloadable(false).

:- use_module(library(search/groups)).
:- use_module(library(search/symmetry)).

:- meta_predicate sbds_initialise(+, +, +, :, +).

%!  sbds_initialise(+Array, +Names, +Values, :Symmetries, +Options) is det.
%   Names the dimensions of Array and of its Values, Name:Lo..Hi, and gives generators of their group.
sbds_initialise(Array, Names, Values, Symmetries, Options) :-
    initialise_group(gap_sbds, Array, Names, Values, Symmetries, Options).

%!  sbds_try(?X, +Value) is nondet.
%   X is Value; on backtracking it is not, and the symmetric assignments are excluded too.
sbds_try(X, Value) :- try(gap_sbds, X, Value, _).

%!  sbds_try(?X, +Value, -Branch) is nondet.
%   As sbds_try/2; Branch is 1 where X is Value and 0 where it is not.
sbds_try(X, Value, Branch) :- try(gap_sbds, X, Value, Branch).

%!  sbds_indomain(?X) is nondet.
%   Tries the values of X in ascending order.
sbds_indomain(X) :- label_all(gap_sbds, [X]).

%!  sbds_labeling(+Collection) is nondet.
%   Runs sbds_indomain/1 on each variable in turn.
sbds_labeling(Collection) :- label_all(gap_sbds, Collection).

%!  is_sbds_var(@X) is semidet.
%   X is a variable of an array given to sbds_initialise/5.
is_sbds_var(X) :- is_enrolled(gap_sbds, X).
