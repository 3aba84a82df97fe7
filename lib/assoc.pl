/* Maps as AVL trees (Adelson-Velsky and Landis). A tree is `t` or
   t(Key, Value, Lean, Left, Right), where Lean is `<` if the left side is one
   deeper, `>` if the right is, and `-` if they are level. */

:- module(assoc,
          [ assoc_to_keys/2, assoc_to_list/2, assoc_to_values/2, del_assoc/4,
            del_max_assoc/4, del_min_assoc/4, empty_assoc/1, gen_assoc/3,
            get_assoc/3, get_assoc/5, is_assoc/1, list_to_assoc/2, map_assoc/2,
            map_assoc/3, max_assoc/3, min_assoc/3, ord_list_to_assoc/2,
            put_assoc/4
          ]).

:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

%!  empty_assoc(?Assoc) is semidet.
%   Assoc has no keys.
empty_assoc(t).

%!  is_assoc(@Term) is semidet.
%   Term is a well-formed AVL tree with its keys in order.
is_assoc(Term) :-
    checked_depth(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

checked_depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree = t(_, _, Lean, L, R)
    ->  checked_depth(L, DepthL),
        checked_depth(R, DepthR),
        abs(DepthL - DepthR) =< 1,
        lean(DepthL, DepthR, Expected),
        Lean == Expected,
        Depth is max(DepthL, DepthR) + 1
    ;   Tree == t,
        Depth = 0
    ).

lean(DepthL, DepthR, Lean) :-
    (   DepthL =:= DepthR -> Lean = (-)
    ;   DepthL > DepthR -> Lean = (<)
    ;   Lean = (>)
    ).

tree(Tree) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = t(_, _, _, _, _) -> true
    ;   Tree == t -> true
    ;   type_error(btree, Tree)
    ).

%!  get_assoc(+Key, +Assoc, -Value) is semidet.
%   Key has Value in Assoc.
get_assoc(Key, Tree, Value) :-
    tree(Tree),
    find(Tree, Key, Value).

find(t(K, V, _, L, R), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (<) -> find(L, Key, Value)
    ;   Order == (>) -> find(R, Key, Value)
    ;   Value = V
    ).

%!  get_assoc(+Key, +Assoc0, ?Old, -Assoc, ?New) is semidet.
%   Key has Old in Assoc0, and Assoc is the same map with New for it.
get_assoc(Key, Tree0, Old, Tree, New) :-
    get_assoc(Key, Tree0, Old),
    insert(Tree0, Key, New, Tree, _).

%!  gen_assoc(?Key, +Assoc, ?Value) is nondet.
%   Enumerates the pairs of Assoc in ascending order of Key.
gen_assoc(Key, Tree, Value) :-
    tree(Tree),
    (   ground(Key)
    ->  find(Tree, Key, Value)
    ;   node(Tree, Key, Value)
    ).

node(t(K, V, _, L, R), Key, Value) :-
    (   node(L, Key, Value)
    ;   Key = K, Value = V
    ;   node(R, Key, Value)
    ).

%!  assoc_to_list(+Assoc, -Pairs) is det.
%   Pairs are the Key-Value pairs of Assoc in ascending order.
assoc_to_list(Tree, Pairs) :-
    tree(Tree),
    in_order(Tree, Pairs, []).

in_order(t, Pairs, Pairs).
in_order(t(K, V, _, L, R), Pairs, Tail) :-
    in_order(L, Pairs, [K-V|Middle]),
    in_order(R, Middle, Tail).

%!  assoc_to_keys(+Assoc, -Keys) is det.
%   Keys are the keys of Assoc in ascending order.
assoc_to_keys(Tree, Keys) :-
    assoc_to_list(Tree, Pairs),
    pairs_keys(Pairs, Keys).

%!  assoc_to_values(+Assoc, -Values) is det.
%   Values are the values of Assoc in ascending order of key.
assoc_to_values(Tree, Values) :-
    assoc_to_list(Tree, Pairs),
    pairs_values(Pairs, Values).

%!  list_to_assoc(+Pairs, -Assoc) is det.
%   Assoc holds Pairs, whose keys must all differ.
list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted),
    (   ascending(Sorted)
    ->  from_sorted(Sorted, Tree)
    ;   domain_error(unique_key_pairs, Pairs)
    ).

%!  ord_list_to_assoc(+Pairs, -Assoc) is det.
%   Assoc holds Pairs, whose keys must be strictly ascending.
ord_list_to_assoc(Pairs, Tree) :-
    (   is_list(Pairs), ascending(Pairs)
    ->  from_sorted(Pairs, Tree)
    ;   must_be(list, Pairs),
        domain_error(key_ordered_pairs, Pairs)
    ).

ascending([]).
ascending([K-_|Pairs]) :- ascending(Pairs, K).

ascending([], _).
ascending([K-_|Pairs], Previous) :-
    Previous @< K,
    ascending(Pairs, K).

from_sorted(Pairs, Tree) :-
    length(Pairs, Size),
    build(Size, Pairs, [], _, Built),
    Tree = Built.

build(Size, Pairs, Rest, Depth, Tree) :-
    (   Size =:= 0
    ->  Rest = Pairs, Depth = 0, Tree = t
    ;   SizeL is Size >> 1,
        SizeR is Size - SizeL - 1,
        build(SizeL, Pairs, [K-V|Middle], DepthL, L),
        build(SizeR, Middle, Rest, DepthR, R),
        lean(DepthL, DepthR, Lean),
        Depth is DepthL + 1,
        Tree = t(K, V, Lean, L, R)
    ).

%!  map_assoc(:Goal, +Assoc) is nondet.
%   Goal holds for every value of Assoc.
map_assoc(Goal, Tree) :-
    assoc_to_values(Tree, Values),
    maplist(Goal, Values).

%!  map_assoc(:Goal, +Assoc0, ?Assoc) is nondet.
%   Assoc has the keys of Assoc0, with values related by Goal.
map_assoc(Goal, Tree0, Tree) :- map_values(Tree0, Goal, Tree).

map_values(t, _, t).
map_values(t(K, V0, Lean, L0, R0), Goal, t(K, V, Lean, L, R)) :-
    map_values(L0, Goal, L),
    call(Goal, V0, V),
    map_values(R0, Goal, R).

%!  max_assoc(+Assoc, -Key, -Value) is semidet.
%   Key is the greatest key of Assoc, and has Value.
max_assoc(Tree, Key, Value) :-
    tree(Tree),
    Tree = t(K, V, _, _, R),
    ( R == t -> Key = K, Value = V ; max_assoc(R, Key, Value) ).

%!  min_assoc(+Assoc, -Key, -Value) is semidet.
%   Key is the least key of Assoc, and has Value.
min_assoc(Tree, Key, Value) :-
    tree(Tree),
    Tree = t(K, V, _, L, _),
    ( L == t -> Key = K, Value = V ; min_assoc(L, Key, Value) ).

%!  put_assoc(+Key, +Assoc0, +Value, -Assoc) is det.
%   Assoc is Assoc0 with Value for Key.
put_assoc(Key, Tree0, Value, Tree) :-
    tree(Tree0),
    insert(Tree0, Key, Value, Tree1, _),
    Tree = Tree1.

% The last argument says whether the tree got deeper.
insert(t, Key, Value, t(Key, Value, -, t, t), yes).
insert(t(K, V, Lean, L, R), Key, Value, Tree, Deeper) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(L, Key, Value, L1, Grew),
        (   Grew == no
        ->  Tree = t(K, V, Lean, L1, R), Deeper = no
        ;   tip_left(Lean, K, V, L1, R, Tree),
            ( Lean == (-) -> Deeper = yes ; Deeper = no )
        )
    ;   Order == (>)
    ->  insert(R, Key, Value, R1, Grew),
        (   Grew == no
        ->  Tree = t(K, V, Lean, L, R1), Deeper = no
        ;   tip_right(Lean, K, V, L, R1, Tree),
            ( Lean == (-) -> Deeper = yes ; Deeper = no )
        )
    ;   Tree = t(K, Value, Lean, L, R), Deeper = no
    ).

% Rebuilds a node whose left side has gained one level on its right side.
tip_left(>, K, V, L, R, t(K, V, -, L, R)).
tip_left(-, K, V, L, R, t(K, V, <, L, R)).
tip_left(<, K, V, t(LK, LV, Lean, LL, LR), R, Tree) :-
    rotate_right(Lean, LK, LV, LL, LR, K, V, R, Tree).

tip_right(<, K, V, L, R, t(K, V, -, L, R)).
tip_right(-, K, V, L, R, t(K, V, >, L, R)).
tip_right(>, K, V, L, t(RK, RV, Lean, RL, RR), Tree) :-
    rotate_left(Lean, RK, RV, RL, RR, K, V, L, Tree).

rotate_right(<, LK, LV, A, B, K, V, C, t(LK, LV, -, A, t(K, V, -, B, C))).
rotate_right(-, LK, LV, A, B, K, V, C, t(LK, LV, >, A, t(K, V, <, B, C))).
rotate_right(>, LK, LV, A, t(MK, MV, Lean, B, C), K, V, D,
             t(MK, MV, -, t(LK, LV, LeanL, A, B), t(K, V, LeanR, C, D))) :-
    leans_after_double_rotation(Lean, LeanL, LeanR).

rotate_left(>, RK, RV, B, C, K, V, A, t(RK, RV, -, t(K, V, -, A, B), C)).
rotate_left(-, RK, RV, B, C, K, V, A, t(RK, RV, <, t(K, V, >, A, B), C)).
rotate_left(<, RK, RV, t(MK, MV, Lean, B, C), D, K, V, A,
            t(MK, MV, -, t(K, V, LeanL, A, B), t(RK, RV, LeanR, C, D))) :-
    leans_after_double_rotation(Lean, LeanL, LeanR).

leans_after_double_rotation(<, -, >).
leans_after_double_rotation(-, -, -).
leans_after_double_rotation(>, <, -).

%!  del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its least Key, which had Value.
del_min_assoc(Tree0, Key, Value, Tree) :-
    tree(Tree0),
    remove_min(Tree0, Key, Value, Tree, _).

%!  del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its greatest Key, which had Value.
del_max_assoc(Tree0, Key, Value, Tree) :-
    tree(Tree0),
    remove_max(Tree0, Key, Value, Tree, _).

%!  del_assoc(+Key, +Assoc0, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without Key, which had Value.
del_assoc(Key, Tree0, Value, Tree) :-
    tree(Tree0),
    remove(Tree0, Key, Value, Tree, _).

% The last argument of these says whether the tree got shallower.
remove_min(t(K, V, Lean, L, R), Key, Value, Tree, Shallower) :-
    (   L == t
    ->  Key = K, Value = V, Tree = R, Shallower = yes
    ;   remove_min(L, Key, Value, L1, Shrank),
        left_removed(Shrank, t(K, V, Lean, L1, R), Tree, Shallower)
    ).

remove_max(t(K, V, Lean, L, R), Key, Value, Tree, Shallower) :-
    (   R == t
    ->  Key = K, Value = V, Tree = L, Shallower = yes
    ;   remove_max(R, Key, Value, R1, Shrank),
        right_removed(Shrank, t(K, V, Lean, L, R1), Tree, Shallower)
    ).

remove(t(K, V, Lean, L, R), Key, Value, Tree, Shallower) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(L, Key, Value, L1, Shrank),
        left_removed(Shrank, t(K, V, Lean, L1, R), Tree, Shallower)
    ;   Order == (>)
    ->  remove(R, Key, Value, R1, Shrank),
        right_removed(Shrank, t(K, V, Lean, L, R1), Tree, Shallower)
    ;   Value = V,
        remove_root(Lean, L, R, Tree, Shallower)
    ).

remove_root(Lean, L, R, Tree, Shallower) :-
    (   L == t
    ->  Tree = R, Shallower = yes
    ;   R == t
    ->  Tree = L, Shallower = yes
    ;   Lean == (>)
    ->  remove_min(R, K, V, R1, Shrank),
        right_removed(Shrank, t(K, V, Lean, L, R1), Tree, Shallower)
    ;   remove_max(L, K, V, L1, Shrank),
        left_removed(Shrank, t(K, V, Lean, L1, R), Tree, Shallower)
    ).

left_removed(no, Tree, Tree, no).
left_removed(yes, t(K, V, Lean, L, R), Tree, Shallower) :-
    tip_right(Lean, K, V, L, R, Tree),
    is_level(Tree, Shallower).

right_removed(no, Tree, Tree, no).
right_removed(yes, t(K, V, Lean, L, R), Tree, Shallower) :-
    tip_left(Lean, K, V, L, R, Tree),
    is_level(Tree, Shallower).

is_level(t(_, _, Lean, _, _), Level) :- ( Lean == (-) -> Level = yes ; Level = no ).
