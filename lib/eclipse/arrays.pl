/* ECLiPSe's arrays and collections. An array is a term `[](A, B, ...)`, and one of
   several dimensions is an array of arrays. Indices start at 1. */

:- module(eclipse_arrays,
          [ array_concat/3, array_flat/3, array_list/2, collection_to_array/2,
            collection_to_list/2, dim/2, flatten/3, flatten_array/2, is_array/1,
            subscript/3
          ]).
:- autoloadable(false).

%!  is_array(@Term) is semidet.
%   Term is an array; the empty one is [].
is_array(Term) :- ( compound(Term) -> compound_name_arity(Term, [], _) ; Term == [] ).

%!  array_list(?Array, ?List) is semidet.
%   List has the elements of the first dimension of Array.
array_list(Array, List) :-
    (   Array == []
    ->  List = []
    ;   var(Array), List == []
    ->  Array = []
    ;   compound_name_arguments(Array, [], List)
    ).

%!  dim(?Array, ?Dimensions) is semidet.
%   Array has these Dimensions; an unbound Array is made of fresh variables.
dim(Array, Dimensions) :-
    (   ground(Dimensions)
    ->  must_be(list, Dimensions),
        maplist(size, Dimensions, Sizes),
        shaped(Sizes, Array)
    ;   var(Array)
    ->  instantiation_error(Array)
    ;   is_array(Array)
    ->  measured(Array, Dimensions)
    ;   type_error(array, Array)
    ).

size(Expression, Size) :-
    Size is Expression,
    must_be(nonneg, Size).

shaped([], _).
shaped([Size|Sizes], Array) :-
    length(Rows, Size),
    array_list(Array, Rows),
    maplist(shaped(Sizes), Rows).

measured(Array, [Size|Sizes]) :-
    array_list(Array, Rows),
    length(Rows, Size),
    ( Rows = [Row|_], compound(Row), is_array(Row) -> measured(Row, Sizes) ; Sizes = [] ).

%!  subscript(+Array, +Indices, -Element) is semidet.
%   Element is Array[Indices]; an index that is a range or * gives a list.
subscript(Array, Indices, Element) :-
    ( is_list(Indices) -> true ; must_be(list, Indices) ),
    selected(Indices, Array, Element).

selected([], Element, Element).
selected([Index|Indices], Array, Element) :-
    (   integer(Index)
    ->  row(Array, Index, Row),
        selected(Indices, Row, Element)
    ;   var(Index)
    ->  instantiation_error(Index)
    ;   range(Index, Array, Positions)
    ->  maplist(row(Array), Positions, Rows),
        maplist(selected(Indices), Rows, Element)
    ;   index(Index, Position),
        selected([Position|Indices], Array, Element)
    ).

range(*, Array, Positions) :-
    functor(Array, _, Size),
    range(..(1, Size), Array, Positions).
range(..(From, To), _, Positions) :-
    index(From, First),
    index(To, Last),
    ( First =< Last -> numlist(First, Last, Positions) ; Positions = [] ).

index(Expression, Expression) :- integer(Expression), !.
index(Expression, Position) :-
    ( current_module(eclipse_arithmetic) -> true ; use_module(library(eclipse/arithmetic), []) ),
    eclipse_arithmetic:value(user, Expression, Position),
    ( integer(Position) -> true ; must_be(integer, Position) ).

row(Array, Position, Row) :-
    (   var(Array)
    ->  instantiation_error(Array)
    ;   Array = [_|_]
    ->  ( nth1(Position, Array, Found) -> Row = Found ; out_of_range(Array, Position) )
    ;   compound(Array)
    ->  ( Position >= 1, arg(Position, Array, Found) -> Row = Found ; out_of_range(Array, Position) )
    ;   type_error(array, Array)
    ).

out_of_range(Array, Position) :-
    ( is_list(Array) -> length(Array, Size) ; functor(Array, _, Size) ),
    domain_error(between(1, Size), Position).

%!  collection_to_list(+Collection, -List) is det.
%   List has the members of a list, an array, a subscript, C1 >> C2, flatten(C) or flatten(Depth, C).
collection_to_list(Collection, List) :-
    (   members(Collection, Members)
    ->  List = Members
    ;   must_be(nonvar, Collection),
        type_error(collection, Collection)
    ).

members(Collection, _) :- var(Collection), !, fail.
members(List, List) :- is_list(List), !.
members(Array, List) :- is_array(Array), !, array_list(Array, List).
members(subscript(Array, Indices), List) :-
    subscript(Array, Indices, Part),
    ( members(Part, Members) -> List = Members ; List = [Part] ).
members(Front >> Back, List) :-
    members(Front, Xs),
    members(Back, Ys),
    append(Xs, Ys, List).
members(flatten(Collection), List) :- members(flatten(-1, Collection), List).
members(flatten(Depth, Collection), List) :-
    members(Collection, Members),
    foldl(opened(Depth), Members, List, []).

% A negative Depth opens every level.
opened(Depth, X, List, Tail) :-
    (   Depth =\= 0, members(X, Members)
    ->  Deeper is Depth - 1,
        foldl(opened(Deeper), Members, List, Tail)
    ;   List = [X|Tail]
    ).

%!  collection_to_array(+Collection, -Array) is det.
%   Array has the members of Collection.
collection_to_array(Collection, Array) :-
    collection_to_list(Collection, List),
    array_list(Array, List).

%!  flatten_array(+Array, -List) is det.
%   List has all the elements of Array, row by row.
flatten_array(Array, List) :- collection_to_list(flatten(Array), List).

%!  flatten(+Depth, +Nested, -List) is det.
%   List is Nested with Depth levels opened.
flatten(Depth, Nested, List) :- collection_to_list(flatten(Depth, Nested), List).

%!  array_flat(+Depth, +Array, -Flat) is det.
%   Flat is Array with Depth more dimensions joined to its first; -1 joins all.
array_flat(Depth, Array, Flat) :- collection_to_array(flatten(Depth, Array), Flat).

%!  array_concat(+Front, +Back, -Array) is det.
%   Array has the elements of Front and then of Back.
array_concat(Front, Back, Array) :- collection_to_array(Front >> Back, Array).
