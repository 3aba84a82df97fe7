% Cutting constraints that cannot hold together down to a minimal set, by QuickXplain (Junker, 2004).

:- module(why_not_minimal, [minimal_conflict/3, shown_minimal/2]).
:- autoloadable(false).

%!  minimal_conflict(+Items, +Seconds, -Conflict) is semidet.
%   Conflict is a part of Items with no solution, found by tests of at most Seconds each.
minimal_conflict(Items, Seconds, Conflict) :-
    foldl(numbered, Items, Numbered, 1, _),
    refuted(Numbered, Seconds),
    needed(Numbered, [], Seconds, Kept),
    pairs_values(Kept, Few),
    trimmed(Few, [], Seconds, Conflict).

numbered(Item, Number-Item, Number, Next) :- Next is Number + 1.

% Needed is a minimal part of Candidates that has no solution together with Given.
needed(Candidates, Given, Seconds, Needed) :-
    length(Candidates, Count),
    (   Count =< 1
    ->  Needed = Candidates
    ;   Half is Count // 2,
        length(Front, Half),
        append(Front, Back, Candidates),
        needed_beside(Back, Front, Given, Seconds, FromBack),
        needed_beside(Front, FromBack, Given, Seconds, FromFront),
        append(FromFront, FromBack, Needed)
    ).

needed_beside(Candidates, Added, Given0, Seconds, Needed) :-
    append(Added, Given0, Given),
    ( Added \== [], refuted(Given, Seconds) -> Needed = [] ; needed(Candidates, Given, Seconds, Needed) ).

% Cases are too dear to try on every subset, so they come last.
trimmed([], Kept, _, Kept).
trimmed([Item|Items], Kept, Seconds, Conflict) :-
    append(Kept, Items, Others),
    (   refuted_by_cases(Others, Seconds)
    ->  trimmed(Items, Kept, Seconds, Conflict)
    ;   append(Kept, [Item], More),
        trimmed(Items, More, Seconds, Conflict)
    ).

% Search cannot try all values of an unbounded variable, but it can try both sides of a disjunction.
refuted_by_cases(Items, Seconds) :-
    foldl(disjunctions, Items, Disjunctions, []),
    length(Disjunctions, Count),
    between(1, 24, Count),
    outcome(some_case(Items, Disjunctions), Seconds, fails).

some_case(Items, Disjunctions) :-
    posted(Items, Vars),
    ( include(is_unbounded, Vars, []) -> true ; maplist(one_side, Disjunctions), label_bounded(Vars) ).

disjunctions(item(Goal, _, _)) -->
    (   { Goal = (A #\= B) } -> [A #< B #\/ A #> B]
    ;   { Goal = (_ #\/ _) } -> [Goal]
    ;   { ( Goal = all_different(Xs) ; Goal = all_distinct(Xs) ), length(Xs, Count), Count =< 7 }
    ->  pairs_apart(Xs)
    ;   []
    ).

pairs_apart([]) --> [].
pairs_apart([X|Xs]) --> foldl(apart(X), Xs), pairs_apart(Xs).

apart(X, Y) --> [X #< Y #\/ X #> Y].

one_side(A #\/ B) :- ( 1 #<==> A ; 1 #<==> B ), '$eliminate'.

% Only a proof counts. A set that cannot be posted, or searched in time, is taken to have a solution.
refuted(Numbered, Seconds) :-
    keysort(Numbered, InOrder),
    pairs_values(InOrder, Items),
    outcome(( posted(Items, Vars), label_bounded(Vars) ), Seconds, fails).

outcome(Goal, Seconds, Outcome) :-
    get_time(Start),
    catch(( \+ call_with_time_limit(Seconds, Goal) -> Found = fails ; Found = succeeds ),
          Ball,
          ( gives_up(Ball, Start + Seconds) -> Found = unknown ; throw(Ball) )),
    Outcome = Found.

% A time limit that fires before the deadline is an enclosing one.
gives_up(error(_, _), _).
gives_up(time_limit_exceeded, Deadline) :- get_time(Now), Now >= Deadline.

posted(Items, Vars) :-
    term_variables(Items, Vars),
    maplist(post, Items).

post(item(Goal, _, _)) :- call(Goal).

% Labeling some variables may bound others.
label_bounded(Vars) :-
    ( include(is_unbounded, Vars, []) -> true ; '$eliminate' ),
    include(fd_var, Vars, Open),
    partition(is_unbounded, Open, Unbounded, Bounded),
    (   Bounded == []
    ->  true
    ;   labeling([restart(geometric), bisect], Bounded),
        label_bounded(Unbounded)
    ).

is_unbounded(X) :- fd_var(X), fd_size(X, sup).

%!  shown_minimal(+Conflict, +Seconds) is semidet.
%   A solution is found in time for what is left of Conflict without any one of its items.
shown_minimal(Conflict, Seconds) :-
    outcome(forall(select(_, Conflict, Rest), witness(Rest)), Seconds, succeeds).

% Some constraints can be posted only on bounded variables, so each is first put in a box.
witness(Items) :-
    findall(Size, ( member(item(Goal, _, _), Items), sub_term(N, Goal), integer(N), Size is abs(N) ), Sizes),
    max_list([10|Sizes], Largest),
    length(Items, Count),
    between(1, 3, Power),
    Edge is (Largest * (Count + 1))^Power,
    Low is -Edge,
    term_variables(Items, Vars),
    Vars ins Low..Edge,
    maplist(post, Items),
    labeling([restart(geometric), bisect], Vars).
