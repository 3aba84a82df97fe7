/* Turning the '$VAR' terms of numbervars/3 back into variables. */

:- module(varnumbers,
          [ max_var_number/3, numbervars/1, varnumbers/2, varnumbers/3,
            varnumbers_names/3
          ]).

%!  numbervars(+Term) is det.
%   Binds the variables of Term to '$VAR'(0), '$VAR'(1) and so on.
numbervars(Term) :- numbervars(Term, 0, _).

%!  varnumbers(+Term, -Copy) is det.
%   Copy is Term with a fresh variable for each number in a '$VAR' term.
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

%!  varnumbers(+Term, +Start, -Copy) is det.
%   As varnumbers/2, for the numbers from Start up.
varnumbers(Term, Start, Copy) :-
    must_be(acyclic, Term),
    empty_assoc(Empty),
    foldsubterms(variable_if(numbered_from(Start)), Term, Copy, Empty, _).

numbered_from(Start, Number) :- integer(Number), Number >= Start.

variable_if(Accept, '$VAR'(Name), Var, Vars0, Vars) :-
    call(Accept, Name),
    ( get_assoc(Name, Vars0, Var) -> Vars = Vars0 ; put_assoc(Name, Vars0, Var, Vars) ).

%!  varnumbers_names(+Term, -Copy, -Bindings) is det.
%   As varnumbers/2 for any '$VAR'(Name); Bindings has each Name = Var.
varnumbers_names(Term, Copy, Bindings) :-
    must_be(acyclic, Term),
    empty_assoc(Empty),
    foldsubterms(variable_if(nonvar), Term, Copy, Empty, Vars),
    assoc_to_list(Vars, Pairs),
    maplist(binding, Pairs, Bindings).

binding(Name-Var, Name = Var).

%!  max_var_number(+Term, +Start, -Max) is det.
%   Max is the largest of Start and the numbers in the '$VAR' terms of Term.
max_var_number(Term, Start, Max) :-
    must_be(acyclic, Term),
    foldsubterms(larger_number, Term, Start, Max).

larger_number('$VAR'(Number), Max0, Max) :- integer(Number), Max is max(Max0, Number).
