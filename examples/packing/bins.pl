% The model: which bin each item goes into.

:- module(bins, [pack/3, weight/2]).
:- use_module(library(clpfd)).

%!  pack(+Items, +Capacity, -Bins) is semidet.
%   Bins is a shortest list of lists of the Name-Weight Items, none heavier than Capacity.
pack(Items0, Capacity, Bins) :-
    sort(2, @>=, Items0, Items),
    length(Items, Most),
    weight(Items, Total),
    Least is (Total + Capacity - 1) // Capacity,
    between(Least, Most, Count),
    assignment(Items, Capacity, Count, Places),
    !,
    pairs_keys_values(Pairs, Places, Items),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Bins).

%!  weight(+Items, -Total) is det.
%   Total is the weight of Items.
weight(Items, Total) :-
    pairs_values(Items, Weights),
    sum_list(Weights, Total).

assignment(Items, Capacity, Count, Places) :-
    pairs_values(Items, Weights),
    same_length(Items, Places),
    Places ins 1..Count,
    findall(Bin, between(1, Count, Bin), Numbers),
    maplist(within_capacity(Places, Weights, Capacity), Numbers),
    foldl(opens_in_order, Places, 0, _),
    label(Places).

within_capacity(Places, Weights, Capacity, Bin) :-
    maplist(is_in(Bin), Places, Flags),
    scalar_product(Weights, Flags, #=<, Capacity).

is_in(Bin, Place, Flag) :- Flag #<==> Place #= Bin.

% Bins are interchangeable, so only the first unused one is worth trying.
opens_in_order(Place, Used0, Used) :-
    Place #=< Used0 + 1,
    Used #= max(Used0, Place).
