% Symmetry breaking during search, with one predicate for each symmetry.

:- module(fd_sbds, [is_sbds_var/1, sbds_initialise/4, sbds_initialise/5, sbds_try/2, sbds_try/3]).
:- autoloadable(false).

:- use_module(library(eclipse/arrays), [array_list/2, is_array/1]).
:- use_module(library(search/arguments)).
:- use_module(library(search/symmetry)).

:- meta_predicate sbds_initialise(+, :, :, +), sbds_initialise(+, +, :, :, +).

%!  sbds_initialise(+Array, :Symmetries, :Fix, +Options) is det.
%   As sbds_initialise/5, for an array of one dimension.
sbds_initialise(Array, Symmetries, Fix, Options) :-
    sbds_initialise(Array, 1, Symmetries, Fix, Options).

%!  sbds_initialise(+Array, +Dimensions, :Symmetries, :Fix, +Options) is det.
%   Declares all symmetries of Array but the identity, each called with Index, Value, Var and Image.
sbds_initialise(Array, Dimensions, Module:Symmetries, Fix, Options) :-
    must_be(positive_integer, Dimensions),
    must_be(list(callable), Symmetries),
    must_be(list, Options),
    (   Options = [Option|_]
    ->  refuse(Option, domain_error(sbds_option, Option), sbds_initialise/5, 'Options must be []')
    ;   maplist(unbroken(Module), Symmetries, Live),
        enrol_all(Dimensions, listed(Fix, Live), [], Array)
    ).

unbroken(Module, Symmetry, (Module:Symmetry)-1).

% Above has the indices on the way to Part, the innermost first.
enrol_all(Dimensions, State, Above, Part) :-
    (   Dimensions =:= 0
    ->  ( Above = [Index] -> true ; reverse(Above, Index) ),
        enrol(sbds, State, Index, Part)
    ;   is_array(Part)
    ->  array_list(Part, Rows),
        Inner is Dimensions - 1,
        foldl(enrol_row(Inner, State, Above), Rows, 1, _)
    ;   refuse(Part, type_error(array, Part), sbds_initialise/5,
               'Array must be an array [](...) with the given number of dimensions')
    ).

enrol_row(Dimensions, State, Above, Row, Index, Next) :-
    enrol_all(Dimensions, State, [Index|Above], Row),
    Next is Index + 1.

%!  sbds_try(?X, +Value) is nondet.
%   X is Value; on backtracking it is not, and the symmetric assignments are excluded too.
sbds_try(X, Value) :- try(sbds, X, Value, _).

%!  sbds_try(?X, +Value, -Branch) is nondet.
%   As sbds_try/2; Branch is 1 where X is Value and 0 where it is not.
sbds_try(X, Value, Branch) :- try(sbds, X, Value, Branch).

%!  is_sbds_var(@X) is semidet.
%   X is a variable of an array given to sbds_initialise/4,5.
is_sbds_var(X) :- is_enrolled(sbds, X).
