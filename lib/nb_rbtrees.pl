/* Changes to the maps of library(rbtrees) that survive backtracking. A node of
   such a map is t(Key, Value, Balance, Left, Right), and is changed in place. */

:- module(nb_rbtrees, [nb_rb_get_node/3, nb_rb_insert/3, nb_rb_node_value/2, nb_rb_set_node_value/2]).

%!  nb_rb_insert(+Tree, +Key, +Value) is det.
%   Gives Tree a copy of Value for a copy of Key.
nb_rb_insert(Tree, Key, Value) :-
    duplicate_term(Key-Value, KeyCopy-ValueCopy),
    rb_insert(Tree, KeyCopy, ValueCopy, rb(Assoc)),
    nb_linkarg(1, Tree, Assoc).

%!  nb_rb_get_node(+Tree, +Key, -Node) is semidet.
%   Node holds the value of Key, until the next nb_rb_insert/3.
nb_rb_get_node(rb(Assoc), Key, Node) :- node(Assoc, Key, Node).

node(Here, Key, Node) :-
    Here = t(Other, _, _, Left, Right),
    compare(Order, Key, Other),
    (   Order == (=) -> Node = Here
    ;   Order == (<) -> node(Left, Key, Node)
    ;   node(Right, Key, Node)
    ).

%!  nb_rb_node_value(+Node, -Value) is det.
%   Node holds Value.
nb_rb_node_value(Node, Value) :- arg(2, Node, Value).

%!  nb_rb_set_node_value(+Node, +Value) is det.
%   Node holds a copy of Value from now on.
nb_rb_set_node_value(Node, Value) :- nb_setarg(2, Node, Value).
