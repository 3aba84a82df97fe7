/* From the symmetry specifications of ECLiPSe's GAP libraries to generators.

   The values are one more dimension of the array, the last. A point is a list of
   one index per dimension, and is numbered from 0 in lexicographic order. */

:- module(search_groups, [initialise_group/6]).
:- autoloadable(false).

:- use_module(library(eclipse/arrays), [dim/2, flatten_array/2, is_array/1, subscript/3]).
:- use_module(library(search/arguments)).
:- use_module(library(search/symmetry)).

%!  initialise_group(+Method, +Array, +Names, +Values, :Specs, +Options) is det.
%   Enrols the variables of Array for Method, under the group that Specs generate.
initialise_group(Method, Array, Names, Values, Module:Specs, Options) :-
    must_be(list(atom), Names),
    must_be(list, Specs),
    must_be(list, Options),
    value_range(Values, Name, Lowest, Count),
    dim(Array, Shape),
    flatten_array(Array, Cells),
    length(Cells, CellCount),
    insist(( same_length(Names, Shape), foldl(times, Shape, 1, CellCount) ),
           dimension_names, Names, 'there must be one name for each dimension of a rectangular array'),
    append(Names, [Name], AllNames),
    insist(is_set(AllNames), dimension_names, AllNames, 'the names of the dimensions must differ'),
    append(Shape, [Count], Sizes),
    pairs_keys_values(Dimensions, AllNames, Sizes),
    maplist(generators(Module, Dimensions), Specs, Lists),
    append(Lists, Generators),
    flag('$symmetry_groups', Key, Key + 1),
    State = generated(group(Key, Generators), grid(Cells, Lowest, Count), []),
    foldl(enrol_cell(Method, State), Cells, 0, _).

enrol_cell(Method, State, X, Cell, Next) :-
    enrol(Method, State, Cell, X),
    Next is Cell + 1.

times(Size, Product0, Product) :- Product is Product0 * Size.

insist(Goal, Domain, Culprit, Advice) :-
    ( call(Goal) -> true ; refuse(Culprit, domain_error(Domain, Culprit), _, Advice) ).

value_range(Values, Name, Lowest, Count) :-
    must_be(ground, Values),
    insist(( Values = Name:Range, atom(Name),
             ( Range = Lowest..Highest -> true ; Lowest = 1, Highest = Range ),
             integer(Lowest), integer(Highest), Lowest =< Highest,
             Lowest > -(1 << 60), Highest < 1 << 60 ),
           value_dimension, Values, 'the values must be given as Name:Lo..Hi or Name:N'),
    Count is Highest - Lowest + 1.

generators(Module, Dimensions, Spec, Generators) :-
    insist(( nonvar(Spec), ( Spec = symmetry(Kind, Moved, Fixed) ; Spec = symmetry(Kind, Moved), Fixed = [] ) ),
           symmetry, Spec, 'a symmetry is symmetry(Kind, Dimensions) or symmetry(Kind, Dimensions, Others)'),
    items(Dimensions, Moved, MovedItems),
    items(Dimensions, Fixed, FixedItems),
    append(MovedItems, FixedItems, Items),
    pairs_keys(Items, Named),
    insist(is_set(Named), symmetry, Spec, 'a symmetry may name a dimension only once'),
    pairs_values(MovedItems, Chosen),
    maplist(length, Chosen, Sizes),
    moves(Kind, Module, Sizes, Moves),
    maplist(generator(Dimensions, MovedItems, FixedItems, Sizes, Kind), Moves, Generators).

% Each item as Name-Indices.
items(Dimensions, Given, Items) :-
    must_be(ground, Given),
    ( is_list(Given) -> List = Given ; List = [Given] ),
    maplist(item(Dimensions), List, Items).

item(Dimensions, Item, Name-Indices) :-
    ( Item = Name:Chosen -> true ; Name = Item, Chosen = 1..Size ),
    insist(memberchk(Name-Size, Dimensions), dimension_name, Name, 'the array has no such dimension'),
    ( is_list(Chosen) -> Parts = Chosen ; Parts = [Chosen] ),
    insist(( maplist(indices(Size), Parts, Lists), append(Lists, Indices), is_set(Indices) ),
           indices, Item, 'indices are different positions from 1 to the size of the dimension').

indices(Size, Part, Indices) :-
    ( Part = From..To -> true ; From = Part, To = Part ),
    integer(From), integer(To), From >= 1, To =< Size,
    findall(Index, between(From, To, Index), Indices).

% A move is called with the sizes and the indices of a point, and gives those of its image.
moves(Kind, Module, Sizes, Moves) :-
    insist(( nonvar(Kind), kind(Kind, Module, Needed, Moves) ), symmetry_kind, Kind,
           'the kinds are s_n, cycle, reverse, r_4, d_4, function(F) and table(T); gap_group needs GAP'),
    insist(Needed = Sizes, dimensions_of(Kind), Sizes,
           's_n, cycle and reverse take one dimension, r_4 and d_4 two of equal size, a table its own').

kind(s_n, _, [_], [swap, cycle]).
kind(cycle, _, [_], [cycle]).
kind(reverse, _, [_], [mirror]).
kind(r_4, _, [N, N], [turn]).
kind(d_4, _, [N, N], [turn, mirror]).
kind(function(Goal), Module, _, [by_function(Module:Goal)]).
kind(table(Table), _, Sizes, [by_table(Table)]) :- is_array(Table), dim(Table, Sizes).

swap([N], [I], [J]) :- ( N > 1, I =< 2 -> J is 3 - I ; J = I ).
cycle([N], [I], [J]) :- J is I mod N + 1.
mirror([N|_], [I|Rest], [J|Rest]) :- J is N + 1 - I.
turn([N, N], [I, J], [J, K]) :- K is N + 1 - I.
by_function(Goal, Sizes, From, To) :- call(Goal, Sizes, From, Image), listed(Image, To).
by_table(Table, _, From, To) :- subscript(Table, From, Image), listed(Image, To).

listed(Image, Indices) :- ( integer(Image) -> Indices = [Image] ; Indices = Image ).

% The number of the image of each point.
generator(Dimensions, Moved, Fixed, Sizes, Kind, Move, Images) :-
    findall(From, maplist(between(1), Sizes, From), Sources),
    insist(( maplist(target(Move, Sizes), Sources, Targets), msort(Targets, Sorted), Sorted == Sources ),
           permutation, Kind, 'a symmetry must map the indices one to one onto themselves'),
    maplist(numbered_move(Dimensions, Moved), Sources, Targets, Shifts),
    pairs_keys_values(Dimensions, Names, AllSizes),
    pairs_keys(Moved, MovedNames),
    subtract(Names, MovedNames, Others),
    findall(Offset, foldl(offset_within(Dimensions, Fixed), Others, 0, Offset), Offsets),
    foldl(times, AllSizes, 1, Count),
    functor(Table, images, Count),
    maplist(shift_all(Table, Shifts), Offsets),
    Table =.. [_|Images],
    foldl(default_to_itself, Images, 0, _).

target(Move, Sizes, From, To) :- once(call(Move, Sizes, From, To)).

% What the moved dimensions add to the number of a point, before and after the move.
numbered_move(Dimensions, Moved, From, To, Before-After) :-
    foldl(offset_of(Dimensions), Moved, From, 0, Before),
    foldl(offset_of(Dimensions), Moved, To, 0, After).

offset_of(Dimensions, Name-Indices, Position, Offset0, Offset) :-
    nth1(Position, Indices, Index),
    offset(Dimensions, Name, Index, Offset0, Offset).

offset_within(Dimensions, Fixed, Name, Offset0, Offset) :-
    (   memberchk(Name-Indices, Fixed)
    ->  member(Index, Indices)
    ;   memberchk(Name-Size, Dimensions),
        between(1, Size, Index)
    ),
    offset(Dimensions, Name, Index, Offset0, Offset).

offset(Dimensions, Name, Index, Offset0, Offset) :-
    once(append(_, [Name-_|Later], Dimensions)),
    pairs_values(Later, Sizes),
    foldl(times, Sizes, 1, Stride),
    Offset is Offset0 + (Index - 1) * Stride.

shift_all(Table, Shifts, Offset) :- maplist(shift(Table, Offset), Shifts).

shift(Table, Offset, Before-After) :-
    Argument is Offset + Before + 1,
    Image is Offset + After,
    arg(Argument, Table, Image).

default_to_itself(Image, Point, Next) :-
    ( var(Image) -> Image = Point ; true ),
    Next is Point + 1.
