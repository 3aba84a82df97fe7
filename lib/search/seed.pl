% ECLiPSe's way to make a random search repeatable.

:- module(search_seed, [seed/1]).

%!  seed(+Integer) is det.
%   Restarts the random numbers from Integer, as set_random(seed(Integer)) does.
seed(Seed) :-
    must_be(integer, Seed),
    set_random(seed(Seed)).
