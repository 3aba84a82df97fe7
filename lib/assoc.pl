/* Maps as AVL trees (Adelson-Velsky and Landis). A tree is `t` or
   t(Key, Value, Lean, Left, Right), where Lean is `<` if the left side is one
   deeper, `>` if the right is, and `-` if they are level. Search, insertion and
   removal are native. */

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
get_assoc(Key, Tree, Value) :- '$assoc_get'(Key, Tree, Value).

%!  get_assoc(+Key, +Assoc0, ?Old, -Assoc, ?New) is semidet.
%   Key has Old in Assoc0, and Assoc is the same map with New for it.
get_assoc(Key, Tree0, Old, Tree, New) :-
    get_assoc(Key, Tree0, Old),
    put_assoc(Key, Tree0, New, Tree).

%!  gen_assoc(?Key, +Assoc, ?Value) is nondet.
%   Enumerates the pairs of Assoc in ascending order of Key.
gen_assoc(Key, Tree, Value) :-
    tree(Tree),
    (   ground(Key)
    ->  get_assoc(Key, Tree, Value)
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
put_assoc(Key, Tree0, Value, Tree) :- '$assoc_put'(Key, Tree0, Value, Tree).

%!  del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its least Key, which had Value.
del_min_assoc(Tree0, Key, Value, Tree) :- '$assoc_remove'(min, Key, Tree0, Value, Tree).

%!  del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its greatest Key, which had Value.
del_max_assoc(Tree0, Key, Value, Tree) :- '$assoc_remove'(max, Key, Tree0, Value, Tree).

%!  del_assoc(+Key, +Assoc0, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without Key, which had Value.
del_assoc(Key, Tree0, Value, Tree) :- '$assoc_remove'(key, Key, Tree0, Value, Tree).
