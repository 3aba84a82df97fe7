/* The global constraints of ECLiPSe's ic, ic_global and scheduling libraries, posted
   as CLP(FD) constraints. Each takes any collection. */

:- module(eclipse_globals,
          [ alldifferent/1, alldifferent/2, atmost/3, bool_channeling/3, cumulative/4,
            disjunctive/2, gcc/2, inverse/2, lex_le/2, lex_lt/2, lexico_le/2, max/2,
            max/3, maxlist/2, min/2, min/3, minlist/2, occurrences/3, ordered/2,
            ordered_sum/2, sum/2
          ]).
:- autoloadable(false).

:- use_module(library(clpfd)).
:- use_module(library(eclipse/arrays)).
:- use_module(library(eclipse/expressions)).

vars(Collection, Vars) :- operands(user, Collection, Vars).

equals(Expression, Value) :- eclipse_expressions:post(user, Value #= Expression).

%!  alldifferent(+Collection) is semidet.
%   No two members are equal; with the prefix ic_global, as strong as all_distinct/1.
alldifferent(Collection) :- vars(Collection, Vars), all_different(Vars).

all_distinct_in(Collection) :- vars(Collection, Vars), all_distinct(Vars).

%!  alldifferent(+Collection, +Capacity) is semidet.
%   No value occurs more than Capacity times.
alldifferent(Collection, Capacity) :-
    vars(Collection, Vars),
    maplist(unit_task, Vars, Tasks),
    cumulative(Tasks, [limit(Capacity)]).

unit_task(Start, task(Start, 1, _, 1, _)).

%!  sum(+Collection, ?Sum) is semidet.
%   The members add up to Sum.
sum(Collection, Sum) :- equals(sum(Collection), Sum).

%!  min(+Collection, ?Min) is semidet.
%   Min is the least member.
min(Collection, Min) :- equals(min(Collection), Min).

%!  max(+Collection, ?Max) is semidet.
%   Max is the greatest member.
max(Collection, Max) :- equals(max(Collection), Max).

%!  minlist(+Collection, ?Min) is semidet.
%   Another name for min/2.
minlist(Collection, Min) :- min(Collection, Min).

%!  maxlist(+Collection, ?Max) is semidet.
%   Another name for max/2.
maxlist(Collection, Max) :- max(Collection, Max).

%!  min(?X, ?Y, ?Min) is semidet.
%   Min is the lesser of X and Y.
min(X, Y, Min) :- ( number(X), number(Y) -> Min is min(X, Y) ; equals(min(X, Y), Min) ).

%!  max(?X, ?Y, ?Max) is semidet.
%   Max is the greater of X and Y.
max(X, Y, Max) :- ( number(X), number(Y) -> Max is max(X, Y) ; equals(max(X, Y), Max) ).

%!  occurrences(?Value, +Collection, ?Count) is semidet.
%   Count members equal Value.
occurrences(Value, Collection, Count) :-
    vars([Value, Count, Collection], [Wanted, Total|Vars]),
    maplist(is_equal(Wanted), Vars, Flags),
    sum(Flags, #=, Total).

is_equal(X, Y, Flag) :- Flag #<==> X #= Y.

%!  atmost(+Count, +Collection, +Value) is semidet.
%   At most Count members equal Value.
atmost(Most, Collection, Value) :-
    Count #=< Most,
    occurrences(Value, Collection, Count).

%!  gcc(+Bounds, +Collection) is semidet.
%   Each member is the Value of some gcc(Low, High, Value), which Low..High members equal.
gcc(Bounds, Collection) :-
    vars(Collection, Vars),
    maplist(cardinality, Bounds, Pairs),
    global_cardinality(Vars, Pairs).

cardinality(gcc(Low, High, Value), Value-Count) :- Count in Low..High.

%!  ordered(+Relation, +Collection) is semidet.
%   Each member stands in Relation (<, =<, >, >= or =) to the next.
ordered(Relation, Collection) :-
    must_be(oneof([<, =<, >, >=, =]), Relation),
    atom_concat(#, Relation, Constraint),
    vars(Collection, Vars),
    chain(Vars, Constraint).

%!  ordered_sum(+Collection, ?Sum) is semidet.
%   The members do not decrease, and add up to Sum.
ordered_sum(Collection, Sum) :- ordered(=<, Collection), sum(Collection, Sum).

%!  lex_le(+Collection1, +Collection2) is semidet.
%   The first is lexicographically at most the second.
lex_le(First, Second) :- vars(First, Xs), vars(Second, Ys), lex_chain([Xs, Ys]).

%!  lexico_le(+Collection1, +Collection2) is semidet.
%   Another name for lex_le/2.
lexico_le(First, Second) :- lex_le(First, Second).

%!  lex_lt(+Collection1, +Collection2) is semidet.
%   The first is lexicographically before the second.
lex_lt(First, Second) :- lex_le([First, 1], [Second, 0]).

%!  bool_channeling(?X, +Flags, +Min) is semidet.
%   Flags has a 1 for the value of X and 0 elsewhere; its first member stands for Min.
bool_channeling(X, Collection, Min) :-
    vars(Collection, Flags),
    foldl(flag_for(X), Flags, Min, Beyond),
    X #>= Min,
    X #< Beyond.

flag_for(X, Flag, Value, Next) :- is_equal(X, Value, Flag), Next is Value + 1.

%!  inverse(+Successors, +Predecessors) is semidet.
%   The two are permutations of 1..N, each the inverse of the other.
inverse(Successors, Predecessors) :-
    vars(Successors, Xs),
    vars(Predecessors, Ys),
    same_length(Xs, Ys),
    all_distinct(Xs),
    foldl(points_back(Ys), Xs, 1, _),
    foldl(points_back(Xs), Ys, 1, _).

points_back(Others, X, Position, Next) :- element(X, Others, Position), Next is Position + 1.

%!  cumulative(+Starts, +Durations, +Demands, ?Limit) is semidet.
%   The tasks that run at any time demand at most Limit.
cumulative(Starts, Durations, Demands, Limit) :-
    maplist(vars, [Starts, Durations, Demands, [Limit]], [Ss, Ds, Rs, [Capacity]]),
    maplist(task, Ss, Ds, Rs, Tasks),
    (   integer(Capacity)
    ->  cumulative(Tasks, [limit(Capacity)])
    ;   spare_capacity(Tasks, Capacity, Most, Spare),
        cumulative([Spare|Tasks], [limit(Most)])
    ).

task(Start, Duration, Demand, task(Start, Duration, End, Demand, _)) :- End #= Start + Duration.

% A task that takes, all the time, whatever a variable limit leaves of its maximum.
spare_capacity(Tasks, Capacity, Most, task(First, Span, Last, Spare, _)) :-
    Capacity #>= 0,
    fd_sup(Capacity, Most),
    aggregate_all(min(Start), ( member(task(S, _, _, _, _), Tasks), fd_inf(S, Start) ), First),
    aggregate_all(max(End), ( member(task(_, _, E, _, _), Tasks), fd_sup(E, End) ), Last),
    ( integer(Most) -> true ; instantiation_error(Capacity) ),
    Span is Last - First,
    Spare #= Most - Capacity.

%!  disjunctive(+Starts, +Durations) is semidet.
%   No two tasks overlap.
disjunctive(Starts, Durations) :-
    vars(Starts, Ss),
    vars(Durations, Ds),
    (   ground(Ds)
    ->  serialized(Ss, Ds)
    ;   same_length(Ss, Ones),
        maplist(=(1), Ones),
        cumulative(Ss, Ds, Ones, 1)
    ).
