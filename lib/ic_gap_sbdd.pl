% ECLiPSe's method gap_sbdd: breaking the symmetries of a group that is given by generators.

:- module(ic_gap_sbdd,
          [ is_sbdd_var/1, sbdd_indomain/1, sbdd_initialise/5, sbdd_labeling/1, sbdd_try/2,
            sbdd_try/3
          ]).
:- autoloadable(false).

:- use_module(library(search/groups)).
:- use_module(library(search/symmetry)).

:- meta_predicate sbdd_initialise(+, +, +, :, +).

%!  sbdd_initialise(+Array, +Names, +Values, :Symmetries, +Options) is det.
%   Names the dimensions of Array and of its Values, Name:Lo..Hi, and gives generators of their group.
sbdd_initialise(Array, Names, Values, Symmetries, Options) :-
    initialise_group(gap_sbdd, Array, Names, Values, Symmetries, Options).

%!  sbdd_try(?X, +Value) is nondet.
%   X is Value; on backtracking it is not, and the symmetric assignments are excluded too.
sbdd_try(X, Value) :- try(gap_sbdd, X, Value, _).

%!  sbdd_try(?X, +Value, -Branch) is nondet.
%   As sbdd_try/2; Branch is 1 where X is Value and 0 where it is not.
sbdd_try(X, Value, Branch) :- try(gap_sbdd, X, Value, Branch).

%!  sbdd_indomain(?X) is nondet.
%   Tries the values of X in ascending order.
sbdd_indomain(X) :- label_all(gap_sbdd, [X]).

%!  sbdd_labeling(+Collection) is nondet.
%   Runs sbdd_indomain/1 on each variable in turn.
sbdd_labeling(Collection) :- label_all(gap_sbdd, Collection).

%!  is_sbdd_var(@X) is semidet.
%   X is a variable of an array given to sbdd_initialise/5.
is_sbdd_var(X) :- is_enrolled(gap_sbdd, X).
