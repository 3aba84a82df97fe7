/* What the three symmetry-breaking libraries share: which array a variable belongs
   to, and the branching that breaks its symmetries.

   A variable's attribute is place(Method, Array, Index). Array is changed by
   setarg/3 as decisions are made, and is one of
     listed(Fix, Live): each symmetry not yet broken, as Goal-Holds, where the Boolean
       Holds says whether its images of all decisions hold;
     generated(Group, Grid, Decisions): see '$exclude_symmetric'/4. */

:- module(search_symmetry, [enrol/4, is_enrolled/2, label_all/2, try/4]).
:- autoloadable(false).

:- use_module(library(search/arguments)).

%!  enrol(+Method, +Array, +Index, ?X) is det.
%   X, unless it is an integer, is at Index in Array.
enrol(Method, Array, Index, X) :-
    (   nonvar(X)
    ->  must_be(integer, X)
    ;   get_attr(X, search_symmetry, place(_, Other, _))
    ->  (   same_term(Other, Array)
        ->  true
        ;   throw(error(permission_error(initialise, symmetric_variable, X),
                        context(_, 'a variable can be in only one array whose symmetries are broken')))
        )
    ;   put_attr(X, search_symmetry, place(Method, Array, Index))
    ).

%!  is_enrolled(+Method, @X) is semidet.
%   X is a variable of an array initialised for Method.
is_enrolled(Method, X) :- get_attr(X, search_symmetry, place(Method, _, _)).

must_be_initialised(Method, X) :-
    (   nonvar(X)
    ->  must_be(integer, X)
    ;   is_enrolled(Method, X)
    ->  true
    ;   initialiser(Method, Name),
        format(atom(Advice), 'the variable must be in an array given to ~w', [Name]),
        throw(error(domain_error(symmetric_variable(Method), X), context(_, Advice)))
    ).

initialiser(sbds, 'sbds_initialise/4,5 of library(fd_sbds)').
initialiser(gap_sbds, 'sbds_initialise/5 of library(ic_gap_sbds)').
initialiser(gap_sbdd, 'sbdd_initialise/5 of library(ic_gap_sbdd)').

attr_unify_hook(Place, Other) :-
    ( var(Other), \+ is_enrolled(_, Other) -> put_attr(Other, search_symmetry, Place) ; true ).

attribute_goals(_) --> [].

%!  try(+Method, ?X, +Value, -Branch) is nondet.
%   X is Value and Branch is 1; then X is not, nor is anything symmetric, and Branch is 0.
try(Method, X, Value, Branch) :-
    must_be_initialised(Method, X),
    (   nonvar(X)
    ->  ( X == Value -> Branch = 1 ; Branch = 0 )
    ;   must_be(integer, Value),
        get_attr(X, search_symmetry, place(_, Array, Index)),
        images(Array, Index, Value, Images),
        (   Branch = 1,
            X = Value,
            decide(Array, Images)
        ;   Branch = 0,
            X #\= Value,
            refute(Array, Images)
        )
    ).

images(listed(Fix, Live), Index, Value, Images) :-
    convlist(image(Fix, Index, Value), Live, Images).
images(generated(_, grid(_, Lowest, Values), _), Cell, Value, Point) :-
    Highest is Lowest + Values - 1,
    (   between(Lowest, Highest, Value)
    ->  Point is Cell * Values + Value - Lowest
    ;   refuse(Value, domain_error(between(Lowest, Highest), Value), _,
               'the value is outside the range that the symmetries were given for')
    ).

image(Fix, Index, Value, Goal-Holds, image(Goal, Holds, Same)) :-
    Holds \== 0,
    (   call(Goal, Index, Value, Y, Image)
    ->  Same in 0..1,
        ( Fix = _:(#=) -> Same #<==> (Y #= Image) ; once(call(Fix, Y, Image, Same)) )
    ;   refuse(Goal, domain_error(symmetry, Goal), _, 'a symmetry must give each assignment an image')
    ).

decide(Array, Images) :-
    (   Array = generated(_, _, Decisions)
    ->  setarg(3, Array, [Images|Decisions])
    ;   maplist(conjoined, Images, Live),
        setarg(2, Array, Live)
    ).

conjoined(image(Goal, Holds, Same), Goal-Both) :- Both #<==> (Holds #/\ Same).

refute(listed(_, _), Images) :- maplist(not_both, Images).
refute(generated(Group, Grid, Decisions), Point) :-
    '$exclude_symmetric'(Group, Grid, Decisions, Point).

not_both(image(_, Holds, Same)) :- Holds + Same #=< 1.

% Tries the values of X in the order that indomain/2 would give them.
indomain(Method, X, Order) :-
    must_be_initialised(Method, X),
    (   nonvar(X)
    ->  true
    ;   '$search_value'(X, Order, Value, Anchored),
        try(Method, X, Value, _),
        indomain(Method, X, Anchored)
    ).

%!  label_all(+Method, +Collection) is nondet.
%   Gives the variables of Collection values, in order and ascending, breaking symmetries.
label_all(Method, Collection) :-
    flat_members(Collection, _, Vars),
    maplist(ascending(Method), Vars).

ascending(Method, X) :- indomain(Method, X, min).
