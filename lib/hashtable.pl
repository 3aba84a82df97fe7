/* Mutable maps from ground keys, restored on backtracking. A table is
   ht(Size, Buckets), with no more keys than buckets. */

:- module(hashtable,
          [ ht_del/3, ht_gen/3, ht_get/3, ht_is_hashtable/1, ht_keys/2, ht_new/1,
            ht_pairs/2, ht_put/3, ht_put/5, ht_put_new/3, ht_size/2, ht_update/4
          ]).

%!  ht_new(-Table) is det.
%   Table is new and has no keys.
ht_new(ht(0, Buckets)) :- functor(Buckets, buckets, 8).

%!  ht_is_hashtable(@Term) is semidet.
%   Term is a table.
ht_is_hashtable(Term) :- subsumes_term(ht(_, _), Term).

%!  ht_size(+Table, -Size) is det.
%   Table has Size keys.
ht_size(ht(Size, _), Size).

% A bucket that was never used is unbound.
bucket(ht(_, Buckets), Key, Index, Pairs) :-
    term_hash(Key, Hash),
    ( var(Hash) -> instantiation_error(Key) ; true ),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Slot),
    ( var(Slot) -> Pairs = [] ; Pairs = Slot ).

set_bucket(Table, Index, Pairs, Growth) :-
    Table = ht(Size0, Buckets),
    setarg(Index, Buckets, Pairs),
    Size is Size0 + Growth,
    setarg(1, Table, Size),
    ( functor(Buckets, _, Size) -> grow(Table, Size) ; true ).

grow(Table, Size) :-
    unsorted_pairs(Table, Pairs),
    Count is 4 * Size,
    functor(Buckets, buckets, Count),
    setarg(1, Table, 0),
    setarg(2, Table, Buckets),
    maplist(put_pair(Table), Pairs).

put_pair(Table, Key-Value) :- ht_put(Table, Key, Value).

unsorted_pairs(ht(_, Buckets), Pairs) :-
    Buckets =.. [_|Slots],
    exclude(var, Slots, Lists),
    append(Lists, Pairs).

%!  ht_get(+Table, +Key, -Value) is semidet.
%   Key has Value in Table.
ht_get(Table, Key, Value) :-
    bucket(Table, Key, _, Pairs),
    memberchk(Key-Value, Pairs).

%!  ht_put(+Table, +Key, ?Value) is det.
%   Gives Key this Value.
ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

%!  ht_put(+Table, +Key, ?Value, ?IfNew, ?Old) is semidet.
%   As ht_put/3; Old is the value before, or IfNew if Key had none.
ht_put(Table, Key, Value, IfNew, Old) :-
    bucket(Table, Key, Index, Pairs),
    (   selectchk(Key-Before, Pairs, Others)
    ->  Old = Before,
        set_bucket(Table, Index, [Key-Value|Others], 0)
    ;   Old = IfNew,
        set_bucket(Table, Index, [Key-Value|Pairs], 1)
    ).

%!  ht_put_new(+Table, +Key, ?Value) is semidet.
%   As ht_put/3, but fails if Key is in Table.
ht_put_new(Table, Key, Value) :-
    \+ ht_get(Table, Key, _),
    ht_put(Table, Key, Value).

%!  ht_update(+Table, +Key, ?Old, ?New) is semidet.
%   Key had Old, and now has New.
ht_update(Table, Key, Old, New) :-
    ht_get(Table, Key, Old),
    ht_put(Table, Key, New).

%!  ht_del(+Table, +Key, -Value) is semidet.
%   Removes Key, which had Value.
ht_del(Table, Key, Value) :-
    bucket(Table, Key, Index, Pairs),
    selectchk(Key-Value, Pairs, Others),
    set_bucket(Table, Index, Others, -1).

%!  ht_pairs(?Table, ?Pairs) is det.
%   Pairs are the Key-Value pairs of Table, ascending; makes Table if it is unbound.
ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list(pair), Pairs),
        ht_new(Table),
        maplist(put_pair(Table), Pairs)
    ;   unsorted_pairs(Table, Unsorted),
        keysort(Unsorted, Pairs)
    ).

%!  ht_keys(+Table, -Keys) is det.
%   Keys are the keys of Table in ascending order.
ht_keys(Table, Keys) :-
    ht_pairs(Table, Pairs),
    pairs_keys(Pairs, Keys).

%!  ht_gen(+Table, ?Key, ?Value) is nondet.
%   Enumerates the pairs of Table.
ht_gen(Table, Key, Value) :-
    ht_pairs(Table, Pairs),
    member(Key-Value, Pairs).
