/* The map interface of SWI-Prolog's red-black trees. A map is rb(Assoc): the AVL
   trees of library(assoc) give the same logarithmic costs. */

:- module(rbtrees,
          [ is_rbtree/1, list_to_rbtree/2, ord_list_to_rbtree/2, rb_apply/4,
            rb_clone/3, rb_del_max/4, rb_del_min/4, rb_delete/3, rb_delete/4,
            rb_empty/1, rb_fold/4, rb_in/3, rb_insert/4, rb_insert_new/4,
            rb_keys/2, rb_lookup/3, rb_map/2, rb_map/3, rb_max/3, rb_min/3,
            rb_new/1, rb_next/4, rb_partial_map/4, rb_previous/4, rb_size/2,
            rb_update/4, rb_update/5, rb_visit/2
          ]).

:- meta_predicate
    rb_apply(+, +, 2, -), rb_fold(3, +, +, -), rb_map(?, 1), rb_map(+, 2, -),
    rb_partial_map(+, +, 2, -).

assoc_of(Tree, Assoc) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = rb(Inner) -> Assoc = Inner
    ;   type_error(rbtree, Tree)
    ).

%!  rb_new(-Tree) is det.
%   Tree has no keys.
rb_new(rb(Assoc)) :- empty_assoc(Assoc).

%!  rb_empty(?Tree) is semidet.
%   Tree has no keys.
rb_empty(Tree) :- rb_new(Tree).

%!  is_rbtree(@Term) is semidet.
%   Term is a well-formed tree.
is_rbtree(Term) :- nonvar(Term), Term = rb(Assoc), is_assoc(Assoc).

%!  list_to_rbtree(+Pairs, -Tree) is det.
%   Tree holds the Key-Value pairs of Pairs.
list_to_rbtree(Pairs, Tree) :-
    sort(1, @<, Pairs, Sorted),
    ord_list_to_rbtree(Sorted, Tree).

%!  ord_list_to_rbtree(+Pairs, -Tree) is det.
%   Tree holds Pairs, whose keys must be strictly ascending.
ord_list_to_rbtree(Pairs, rb(Assoc)) :- ord_list_to_assoc(Pairs, Assoc).

%!  rb_lookup(+Key, -Value, +Tree) is semidet.
%   Key has Value in Tree.
rb_lookup(Key, Value, Tree) :- assoc_of(Tree, Assoc), get_assoc(Key, Assoc, Value).

%!  rb_in(?Key, ?Value, +Tree) is nondet.
%   Enumerates the pairs of Tree in ascending order of Key.
rb_in(Key, Value, Tree) :- assoc_of(Tree, Assoc), gen_assoc(Key, Assoc, Value).

%!  rb_min(+Tree, -Key, -Value) is semidet.
%   Key is the least key of Tree, and has Value.
rb_min(Tree, Key, Value) :- assoc_of(Tree, Assoc), min_assoc(Assoc, Key, Value).

%!  rb_max(+Tree, -Key, -Value) is semidet.
%   Key is the greatest key of Tree, and has Value.
rb_max(Tree, Key, Value) :- assoc_of(Tree, Assoc), max_assoc(Assoc, Key, Value).

%!  rb_next(+Tree, +Key, -Next, -Value) is semidet.
%   Next, with Value, is the key that follows Key in Tree.
rb_next(Tree, Key, Next, Value) :- neighbour(Tree, Key, >, Next-Value).

%!  rb_previous(+Tree, +Key, -Previous, -Value) is semidet.
%   Previous, with Value, is the key that precedes Key in Tree.
rb_previous(Tree, Key, Previous, Value) :- neighbour(Tree, Key, <, Previous-Value).

neighbour(Tree, Key, Side, Pair) :-
    assoc_of(Tree, Assoc),
    get_assoc(Key, Assoc, _),
    nearest(Assoc, Key, Side, none, Pair).

nearest(t, _, _, Pair, Pair).
nearest(t(K, V, _, L, R), Key, Side, Best, Pair) :-
    ( Side == (>) -> Inward = L, Outward = R ; Inward = R, Outward = L ),
    (   compare(Side, K, Key)
    ->  nearest(Inward, Key, Side, K-V, Pair)
    ;   nearest(Outward, Key, Side, Best, Pair)
    ).

%!  rb_insert(+Tree0, +Key, ?Value, -Tree) is det.
%   Tree is Tree0 with Value for Key.
rb_insert(Tree0, Key, Value, rb(Assoc)) :-
    assoc_of(Tree0, Assoc0),
    put_assoc(Key, Assoc0, Value, Assoc).

%!  rb_insert_new(+Tree0, +Key, ?Value, -Tree) is semidet.
%   As rb_insert/4, but fails if Key is in Tree0.
rb_insert_new(Tree0, Key, Value, Tree) :-
    \+ rb_lookup(Key, _, Tree0),
    rb_insert(Tree0, Key, Value, Tree).

%!  rb_update(+Tree0, +Key, ?Value, -Tree) is semidet.
%   As rb_insert/4, but fails unless Key is in Tree0.
rb_update(Tree0, Key, Value, Tree) :- rb_update(Tree0, Key, _, Value, Tree).

%!  rb_update(+Tree0, +Key, ?Old, ?New, -Tree) is semidet.
%   Key has Old in Tree0, and Tree is the same map with New for it.
rb_update(Tree0, Key, Old, New, Tree) :-
    rb_lookup(Key, Old, Tree0),
    rb_insert(Tree0, Key, New, Tree).

%!  rb_apply(+Tree0, +Key, :Goal, -Tree) is semidet.
%   Tree is Tree0 with the value of Key changed by Goal.
rb_apply(Tree0, Key, Goal, Tree) :-
    rb_update(Tree0, Key, Old, New, Tree),
    call(Goal, Old, New).

%!  rb_delete(+Tree0, +Key, -Tree) is semidet.
%   Tree is Tree0 without Key.
rb_delete(Tree0, Key, Tree) :- rb_delete(Tree0, Key, _, Tree).

%!  rb_delete(+Tree0, +Key, -Value, -Tree) is semidet.
%   Tree is Tree0 without Key, which had Value.
rb_delete(Tree0, Key, Value, rb(Assoc)) :-
    assoc_of(Tree0, Assoc0),
    del_assoc(Key, Assoc0, Value, Assoc).

%!  rb_del_min(+Tree0, -Key, -Value, -Tree) is semidet.
%   Tree is Tree0 without its least Key, which had Value.
rb_del_min(Tree0, Key, Value, rb(Assoc)) :-
    assoc_of(Tree0, Assoc0),
    del_min_assoc(Assoc0, Key, Value, Assoc).

%!  rb_del_max(+Tree0, -Key, -Value, -Tree) is semidet.
%   Tree is Tree0 without its greatest Key, which had Value.
rb_del_max(Tree0, Key, Value, rb(Assoc)) :-
    assoc_of(Tree0, Assoc0),
    del_max_assoc(Assoc0, Key, Value, Assoc).

%!  rb_visit(+Tree, -Pairs) is det.
%   Pairs are the Key-Value pairs of Tree in ascending order.
rb_visit(Tree, Pairs) :- assoc_of(Tree, Assoc), assoc_to_list(Assoc, Pairs).

%!  rb_keys(+Tree, -Keys) is det.
%   Keys are the keys of Tree in ascending order.
rb_keys(Tree, Keys) :- assoc_of(Tree, Assoc), assoc_to_keys(Assoc, Keys).

%!  rb_size(+Tree, -Size) is det.
%   Tree has Size keys.
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Size).

%!  rb_map(+Tree, :Goal) is semidet.
%   Goal holds for every value of Tree.
rb_map(Tree, Goal) :- assoc_of(Tree, Assoc), map_assoc(Goal, Assoc), !.

%!  rb_map(+Tree0, :Goal, -Tree) is semidet.
%   Tree has the keys of Tree0, with values related by Goal.
rb_map(Tree0, Goal, rb(Assoc)) :- assoc_of(Tree0, Assoc0), map_assoc(Goal, Assoc0, Assoc), !.

%!  rb_partial_map(+Tree0, +Keys, :Goal, -Tree) is semidet.
%   Tree is Tree0 with the values of Keys changed by Goal.
rb_partial_map(Tree0, Keys, Goal, Tree) :- foldl(change_if_present(Goal), Keys, Tree0, Tree), !.

change_if_present(Goal, Key, Tree0, Tree) :-
    ( rb_lookup(Key, _, Tree0) -> rb_apply(Tree0, Key, Goal, Tree) ; Tree = Tree0 ).

%!  rb_fold(:Goal, +Tree, +Start, -End) is nondet.
%   As foldl/4, over the Key-Value pairs of Tree in ascending order.
rb_fold(Goal, Tree, V0, V) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, V0, V).

%!  rb_clone(+Tree0, -Tree, -Pairs) is det.
%   Tree has the keys of Tree0 and fresh values; Pairs are its pairs.
rb_clone(Tree0, Tree, Pairs) :-
    rb_keys(Tree0, Keys),
    pairs_keys(Pairs, Keys),
    !,
    ord_list_to_rbtree(Pairs, Tree).
