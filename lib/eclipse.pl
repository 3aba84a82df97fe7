/* The entry point of the ECLiPSe notation. lib/1 switches the notation on for the
   rest of the file being loaded, and imports the predicates of the named library. */

:- module(eclipse, [lib/1]).

:- meta_predicate lib(:).

%!  lib(:Name) is det.
%   Loads an ECLiPSe library; lib(ic) or lib(fd) also switches this file to ECLiPSe notation.
lib(Module:Names) :-
    must_be(nonvar, Names),
    (   is_list(Names)
    ->  forall(member(Name, Names), lib(Module:Name))
    ;   must_be(atom, Names),
        ( solver_library(Names) -> notation(Module) ; true ),
        forall(source(Names, Source), use_module(Module:library(Source)))
    ).

notation(Module) :-
    forall(member(Source, [eclipse/arrays, eclipse/constraints, eclipse/globals,
                           eclipse/kernel, eclipse/loops, eclipse/printf, eclipse/structs]),
           use_module(Module:library(Source))),
    use_module(Module:library(fd_search)),
    use_module(library(eclipse/notation)),
    eclipse_notation:switch_on(Module).

solver_library(Name) :-
    memberchk(Name, [ic, fd, ic_kernel, ic_search, fd_search, ic_global, fd_global, ic_global_gac,
                     fd_global_gac, ic_cumulative, ic_edge_finder, ic_edge_finder3, cumulative,
                     edge_finder, edge_finder3]).

% The library that provides Name, if the notation does not already.
source(Name, Source) :-
    \+ solver_library(Name),
    (   memberchk(Name, [listut, util, propia, suspend]) -> Source = lists
    ;   Name == matrix_util -> Source = eclipse/matrix_util
    ;   Source = Name
    ).
