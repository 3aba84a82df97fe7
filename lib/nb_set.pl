/* Sets that survive backtracking. A set is nb_set(Buckets, Size), a hash table of
   copies, no two of them variants, with no more elements than buckets. */

:- module(nb_set,
          [ add_nb_set/2, add_nb_set/3, empty_nb_set/1, gen_nb_set/2,
            nb_set_to_list/2, size_nb_set/2
          ]).

%!  empty_nb_set(?Set) is semidet.
%   Set has no elements.
empty_nb_set(Set) :-
    (   var(Set)
    ->  empty_buckets(8, Buckets),
        Set = nb_set(Buckets, 0)
    ;   size_nb_set(Set, 0)
    ).

empty_buckets(Count, Buckets) :-
    findall([], between(1, Count, _), Empties),
    Buckets =.. [buckets|Empties].

%!  size_nb_set(+Set, -Size) is det.
%   Set has Size elements.
size_nb_set(nb_set(_, Size), Size).

%!  add_nb_set(@Key, +Set) is det.
%   Adds a copy of Key to Set unless a variant is there.
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

%!  add_nb_set(@Key, +Set, ?New) is semidet.
%   As add_nb_set/2, and New says whether Key was missing; with New = false, only tests.
add_nb_set(Key, Set, New) :-
    Set = nb_set(Buckets, Size0),
    hash(Key, Hash),
    bucket(Buckets, Hash, Index, Entries),
    (   member(Hash-Known, Entries), Known =@= Key
    ->  New = false
    ;   New = true,
        nb_setarg(Index, Buckets, [Hash-Key|Entries]),
        Size is Size0 + 1,
        nb_setarg(2, Set, Size),
        ( functor(Buckets, _, Size) -> grow(Set) ; true )
    ).

hash(Key, Hash) :-
    term_hash(Key, Ground),
    (   nonvar(Ground)
    ->  Hash = Ground
    ;   copy_term_nat(Key, Copy),
        numbervars(Copy, 0, _),
        term_hash(Copy, Hash)
    ).

bucket(Buckets, Hash, Index, Entries) :-
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Entries).

grow(Set) :-
    entries(Set, Entries),
    size_nb_set(Set, Size),
    Count is 4 * Size,
    empty_buckets(Count, Buckets),
    maplist(rehash(Buckets), Entries),
    nb_setarg(1, Set, Buckets).

rehash(Buckets, Hash-Key) :-
    bucket(Buckets, Hash, Index, Entries),
    setarg(Index, Buckets, [Hash-Key|Entries]).

entries(nb_set(Buckets, _), Entries) :-
    Buckets =.. [_|Lists],
    append(Lists, Entries).

%!  nb_set_to_list(+Set, -List) is det.
%   List has the elements of Set in the standard order.
nb_set_to_list(Set, List) :-
    entries(Set, Entries),
    pairs_values(Entries, Keys),
    sort(Keys, List).

%!  gen_nb_set(+Set, ?Key) is nondet.
%   Enumerates the elements of Set in the standard order.
gen_nb_set(Set, Key) :-
    nb_set_to_list(Set, Keys),
    member(Key, Keys).
