/* Raising ISO errors and checking types. A program adds a type with a clause for
   error:has_type/2. */

:- module(error,
          [ current_type/3, domain_error/2, existence_error/2, existence_error/3,
            instantiation_error/1, is_of_type/2, must_be/2, permission_error/3,
            representation_error/1, resource_error/1, syntax_error/1,
            type_error/2, uninstantiation_error/1
          ]).

:- multifile has_type/2.
:- dynamic has_type/2.

%!  type_error(+Type, +Culprit) is det.
%   Raises the error that Culprit is not of Type.
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).

%!  domain_error(+Domain, +Culprit) is det.
%   Raises the error that Culprit has the right type but is outside Domain.
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).

%!  existence_error(+Kind, +Culprit) is det.
%   Raises the error that there is no Kind named Culprit.
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).

%!  existence_error(+Kind, +Culprit, +Set) is det.
%   Raises the error that Set has no Kind named Culprit.
existence_error(Kind, Culprit, Set) :- throw(error(existence_error(Kind, Culprit, Set), _)).

%!  permission_error(+Action, +Kind, +Culprit) is det.
%   Raises the error that Action is not allowed on Culprit.
permission_error(Action, Kind, Culprit) :-
    throw(error(permission_error(Action, Kind, Culprit), _)).

%!  instantiation_error(@Culprit) is det.
%   Raises the error that an argument is not bound far enough.
instantiation_error(_) :- throw(error(instantiation_error, _)).

%!  uninstantiation_error(+Culprit) is det.
%   Raises the error that Culprit should have been unbound.
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).

%!  representation_error(+Limit) is det.
%   Raises the error that a limit of the implementation was passed.
representation_error(Limit) :- throw(error(representation_error(Limit), _)).

%!  resource_error(+Resource) is det.
%   Raises the error that Resource ran out.
resource_error(Resource) :- throw(error(resource_error(Resource), _)).

%!  syntax_error(+Culprit) is det.
%   Raises a syntax error.
syntax_error(Culprit) :- throw(error(syntax_error(Culprit), _)).

%!  must_be(+Type, @Term) is det.
%   Raises the fitting error unless Term is of Type.
must_be(Type, X) :-
    (   is_of_type(Type, X)
    ->  true
    ;   \+ \+ current_type(Type, _, _)
    ->  reject(Type, X)
    ;   existence_error(type, Type)
    ).

reject(list, X) :- !, reject_list(list, any, X).
reject(proper_list, X) :- !, reject_list(proper_list, any, X).
reject(list(Type), X) :- !, reject_list(list(Type), Type, X).
reject(chars, X) :- !, reject_list(list(char), char, X).
reject(codes, X) :- !, reject_list(list(code), code, X).
reject(list_or_partial_list, X) :- !, type_error(list, X).
reject(var, X) :- !, uninstantiation_error(X).
reject(cyclic, X) :- !, domain_error(cyclic_term, X).
reject(acyclic, X) :- !, domain_error(acyclic_term, X).
reject(Type, X) :-
    (   ( var(X) ; needs_ground(Type), \+ ground(X) )
    ->  instantiation_error(X)
    ;   type_error(Type, X)
    ).

needs_ground(ground).
needs_ground(oneof(_)).

reject_list(ListType, Type, List) :-
    '$skip_list'(_, List, Tail),
    (   Tail == []
    ->  forall(member(X, List), must_be(Type, X))
    ;   var(Tail)
    ->  instantiation_error(List)
    ;   type_error(ListType, List)
    ).

%!  is_of_type(+Type, @Term) is semidet.
%   Term is of Type.
is_of_type(Type, X) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   has_type(Type, X)
    ->  true
    ).

%!  current_type(?Type, @Var, -Test) is nondet.
%   Type is known to must_be/2, and Test checks Var for it.
current_type(Type, X, error:Test) :- clause(has_type(Type, X), Test).

has_type(any, _).
has_type(acyclic, X) :- acyclic_term(X).
has_type(assoc, X) :- is_assoc(X).
has_type(atom, X) :- atom(X).
has_type(atomic, X) :- atomic(X).
has_type(between(Low, High), X) :- within(Low, High, X).
has_type(boolean, X) :- ( X == true -> true ; X == false ).
has_type(callable, X) :- callable(X).
has_type(char, X) :- atom(X), atom_length(X, 1).
has_type(chars, X) :- is_list(X), all_of_type(X, char).
has_type(code, X) :- integer(X), X >= 0, X =< 0x10ffff.
has_type(codes, X) :- is_list(X), all_of_type(X, code).
has_type(compound, X) :- compound(X).
has_type(constant, X) :- atomic(X).
has_type(cyclic, X) :- cyclic_term(X).
has_type(encoding, X) :-
    atom(X),
    memberchk(X, [octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le, utf16be, utf16le]).
has_type(float, X) :- float(X).
has_type(ground, X) :- ground(X).
has_type(integer, X) :- integer(X).
has_type(list, X) :- is_list(X).
has_type(list(Type), X) :- is_list(X), all_of_type(X, Type).
has_type(list_or_partial_list, X) :- '$skip_list'(_, X, Tail), ( var(Tail) -> true ; Tail == [] ).
has_type(negative_integer, X) :- integer(X), X < 0.
has_type(nonneg, X) :- integer(X), X >= 0.
has_type(nonvar, X) :- nonvar(X).
has_type(number, X) :- number(X).
has_type(oneof(Allowed), X) :- ground(X), \+ \+ memberchk(X, Allowed).
has_type(pair, X) :- nonvar(X), X = _-_.
has_type(positive_integer, X) :- integer(X), X > 0.
has_type(proper_list, X) :- is_list(X).
has_type(rational, X) :- rational(X).
has_type(stream, X) :- is_stream(X).
has_type(string, X) :- string(X).
has_type(symbol, X) :- atom(X).
has_type(text, X) :- ( atom(X) ; string(X) ; has_type(chars, X) ; has_type(codes, X) ).
has_type(type, X) :- nonvar(X), \+ \+ current_type(X, _, _).
has_type(var, X) :- var(X).

within(Low, High, X) :-
    (   integer(Low), ( integer(High) ; High == inf ; High == infinite )
    ->  integer(X),
        between(Low, High, X)
    ;   number(X),
        X >= Low,
        X =< High
    ).

all_of_type([], _).
all_of_type([X|Xs], Type) :-
    is_of_type(Type, X),
    all_of_type(Xs, Type).
