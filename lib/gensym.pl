/* Atoms made from a base and a counter. */

:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

:- dynamic issued/2.

%!  gensym(+Base, -Atom) is det.
%   Atom is Base followed by its next number, from 1.
gensym(Base, Atom) :-
    ( atomic(Base) -> true ; must_be(atomic, Base) ),
    ( retract(issued(Base, Last)) -> Count is Last + 1 ; Count = 1 ),
    assertz(issued(Base, Count)),
    atom_concat(Base, Count, Atom).

%!  reset_gensym is det.
%   Starts every base at 1 again.
reset_gensym :- reset_gensym(_).

%!  reset_gensym(+Base) is det.
%   Starts Base at 1 again.
reset_gensym(Base) :- retractall(issued(Base, _)).
