/* Declarations and hints of SWI-Prolog that need little or nothing done here. */

:- module('$declarations',
          [ abolish/2, compile_predicates/1, (dynamic)/2, license/1, license/2,
            redefine_system_predicate/1, require/1, set_prolog_gc_thread/1
          ]).

:- meta_predicate abolish(:, +), dynamic(:, +).

%!  abolish(:Name, +Arity) is det.
%   The same as abolish(Name/Arity).
abolish(Module:Name, Arity) :- abolish(Module:Name/Arity).

%!  dynamic(:Indicators, +Options) is det.
%   As dynamic/1; of Options, multifile(true) and discontiguous(true) have an effect.
dynamic(Indicators, Options) :-
    dynamic(Indicators),
    ( option(multifile(true), Options) -> multifile(Indicators) ; true ),
    ( option(discontiguous(true), Options) -> discontiguous(Indicators) ; true ).

%!  compile_predicates(+Indicators) is det.
%   Accepted; dynamic predicates run as fast as static ones, and stay dynamic.
compile_predicates(Indicators) :- must_be(list, Indicators).

%!  redefine_system_predicate(+Head) is det.
%   Accepted; any built-in outside the ISO standard may be redefined without it.
redefine_system_predicate(Head) :- must_be(callable, Head).

%!  require(+Indicators) is det.
%   Accepted; library predicates are loaded when they are first called.
require(Indicators) :- must_be(nonvar, Indicators).

%!  set_prolog_gc_thread(+Setting) is det.
%   Accepted; garbage is collected in the one thread there is.
set_prolog_gc_thread(Setting) :- must_be(oneof([true, false, stop]), Setting).

%!  license(+Licence) is det.
%   Accepted; it states the licence of a file.
license(Licence) :- must_be(atom, Licence).

%!  license(+Licence, +Component) is det.
%   Accepted; it states the licence of a component.
license(Licence, _) :- license(Licence).
