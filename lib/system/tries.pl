% Maps from terms, up to the names of their variables, that survive backtracking.

:- module('$tries',
          [ trie_new/1, trie_destroy/1, is_trie/1, trie_insert/2, trie_insert/3, trie_update/3,
            trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3
          ]).

% entry(Digest, Trie, Key, Value), where Digest stands for both Trie and Key.
:- dynamic trie/1, entry/4.

%!  trie_new(-Trie) is det.
%   Trie is a new, empty map.
trie_new(Trie) :- gensym('<trie>', Trie), assertz(trie(Trie)).

%!  trie_destroy(+Trie) is det.
%   Frees Trie.
trie_destroy(Trie) :- check(Trie), retractall(entry(_, Trie, _, _)), retractall(trie(Trie)).

%!  is_trie(@Term) is semidet.
%   Term is a trie.
is_trie(Term) :- atom(Term), trie(Term).

check(Trie) :- ( is_trie(Trie) -> true ; must_be(nonvar, Trie), type_error(trie, Trie) ).

digest(Trie, Key, Digest) :- check(Trie), variant_sha1(Trie-Key, Digest).

%!  trie_insert(+Trie, +Key) is semidet.
%   Adds Key, and fails if it is there already.
trie_insert(Trie, Key) :- trie_insert(Trie, Key, []).

%!  trie_insert(+Trie, +Key, +Value) is semidet.
%   Adds Key with Value; fails if it has that value already, and is an error if it has another.
trie_insert(Trie, Key, Value) :-
    digest(Trie, Key, Digest),
    (   entry(Digest, _, _, Old)
    ->  Old \=@= Value,
        permission_error(modify, trie_key, Key)
    ;   assertz(entry(Digest, Trie, Key, Value))
    ).

%!  trie_update(+Trie, +Key, +Value) is det.
%   Gives Key the Value, whether it had one or not.
trie_update(Trie, Key, Value) :-
    digest(Trie, Key, Digest),
    retractall(entry(Digest, _, _, _)),
    assertz(entry(Digest, Trie, Key, Value)).

%!  trie_lookup(+Trie, +Key, -Value) is semidet.
%   The value of a variant of Key.
trie_lookup(Trie, Key, Value) :- digest(Trie, Key, Digest), entry(Digest, _, _, Value), !.

%!  trie_delete(+Trie, +Key, ?Value) is semidet.
%   Removes Key if its value unifies with Value.
trie_delete(Trie, Key, Value) :- digest(Trie, Key, Digest), retract(entry(Digest, _, _, Value)), !.

%!  trie_gen(+Trie, ?Key) is nondet.
%   Enumerates the keys that unify with Key.
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).

%!  trie_gen(+Trie, ?Key, ?Value) is nondet.
%   As trie_gen/2, with the values.
trie_gen(Trie, Key, Value) :- check(Trie), entry(_, Trie, Key, Value).
