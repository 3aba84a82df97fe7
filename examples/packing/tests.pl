% Unit tests of the packing model.

:- use_module(library(plunit)).
:- use_module(bins).

:- begin_tests(bins).

test(nothing_needs_no_bin, Bins == []) :-
    pack([], 10, Bins).

test(exact_fit, Bins == [[a-6, b-4]]) :-
    pack([b-4, a-6], 10, Bins).

test(too_heavy, fail) :-
    pack([a-11], 10, _).

test(beats_first_fit, Count == 2) :-
    pack([a-5, b-4, c-4, d-3, e-2, f-2], 10, Bins),
    length(Bins, Count).

test(within_capacity, forall(between(7, 12, Capacity))) :-
    pack([a-7, b-5, c-4, d-3, e-2], Capacity, Bins),
    forall(member(Bin, Bins), ( weight(Bin, Load), Load =< Capacity )).

:- end_tests(bins).
