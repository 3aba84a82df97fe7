/* Lists of Key-Value pairs. */

:- module(pairs,
          [ group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2,
            pairs_keys_values/3, pairs_values/2, transpose_pairs/2
          ]).

:- meta_predicate map_list_to_pairs(2, +, -).

%!  pairs_keys_values(?Pairs, ?Keys, ?Values) is det.
%   Keys and Values are the two sides of Pairs; any one list gives the length.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs)
    ->  unzip(Pairs, Keys, Values)
    ;   nonvar(Keys)
    ->  zip(Keys, Values, Pairs)
    ;   same_length(Values, Keys),
        zip(Keys, Values, Pairs)
    ).

unzip([], [], []).
unzip([K-V|Pairs], [K|Ks], [V|Vs]) :- unzip(Pairs, Ks, Vs).

zip([], [], []).
zip([K|Ks], [V|Vs], [K-V|Pairs]) :- zip(Ks, Vs, Pairs).

%!  pairs_keys(?Pairs, ?Keys) is det.
%   Keys are the left sides of Pairs.
pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

%!  pairs_values(?Pairs, ?Values) is det.
%   Values are the right sides of Pairs.
pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

%!  group_pairs_by_key(+Pairs, -Groups) is det.
%   Groups has one Key-Values pair for each run of identical keys.
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    values_of_run(Pairs, K, Vs, Rest),
    group_pairs_by_key(Rest, Groups).

values_of_run(Pairs, Key, Values, Rest) :-
    (   Pairs = [K-V|Pairs1], K == Key
    ->  Values = [V|Vs],
        values_of_run(Pairs1, Key, Vs, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

%!  transpose_pairs(+Pairs, -Transposed) is det.
%   Transposed has a Value-Key pair for each pair, sorted on Value.
transpose_pairs(Pairs, Transposed) :-
    unzip(Pairs, Keys, Values),
    zip(Values, Keys, Flipped),
    keysort(Flipped, Transposed).

%!  map_list_to_pairs(:KeyOf, +List, -Pairs) is nondet.
%   Pairs has each element of List under the key that KeyOf gives it.
map_list_to_pairs(KeyOf, Xs, Pairs) :- keyed(Xs, KeyOf, Pairs).

keyed([], _, []).
keyed([X|Xs], KeyOf, [K-X|Pairs]) :-
    call(KeyOf, X, K),
    keyed(Xs, KeyOf, Pairs).
