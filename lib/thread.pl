/* The concurrent forms of maplist and forall, run one element after another: there
   are no threads. */

:- module(thread,
          [ concurrent_forall/2, concurrent_forall/3, concurrent_maplist/2,
            concurrent_maplist/3, concurrent_maplist/4
          ]).

:- meta_predicate
    concurrent_forall(0, 0), concurrent_forall(0, 0, +), concurrent_maplist(1, +),
    concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?).

%!  concurrent_forall(:Generator, :Test) is semidet.
%   As forall/2.
concurrent_forall(Generator, Test) :- forall(Generator, Test).

%!  concurrent_forall(:Generator, :Test, +Options) is semidet.
%   As forall/2; Options are ignored.
concurrent_forall(Generator, Test, _) :- forall(Generator, Test).

%!  concurrent_maplist(:Goal, +List) is semidet.
%   The first solution of maplist/2.
concurrent_maplist(Goal, Xs) :- maplist(Goal, Xs), !.

%!  concurrent_maplist(:Goal, ?List1, ?List2) is semidet.
%   The first solution of maplist/3.
concurrent_maplist(Goal, Xs, Ys) :- maplist(Goal, Xs, Ys), !.

%!  concurrent_maplist(:Goal, ?List1, ?List2, ?List3) is semidet.
%   The first solution of maplist/4.
concurrent_maplist(Goal, Xs, Ys, Zs) :- maplist(Goal, Xs, Ys, Zs), !.
