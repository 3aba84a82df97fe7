/* Sound disequality. A pending dif/2 is a term pending(Left, Right, Replaced) in
   the `dif` attribute of every variable whose binding could decide it. Left and
   Right are what remained to be unified when it was made; Replaced is bound once it
   has given way to a newer one. */

:- module(dif, [dif/2]).

%!  dif(@X, @Y) is semidet.
%   X and Y are different terms; fails as soon as they become identical.
dif(X, Y) :-
    X \== Y,
    (   var(X)
    ->  suspend(X, Y)
    ;   var(Y)
    ->  suspend(Y, X)
    ;   compound(X),
        unifiable(X, Y, Bindings)
    ->  equation(Bindings, Left, Right),
        suspend(Left, Right)
    ;   true
    ).

suspend(Left, Right) :-
    Pending = pending(Left, Right, _),
    (   var(Left)
    ->  watch(Left, Pending),
        ( var(Right) -> watch(Right, Pending) ; true )
    ;   term_variables(Left-Right, Vars),
        watch_all(Vars, Pending)
    ).

% Left = Right makes just these Bindings.
equation(Bindings, Left, Right) :-
    (   Bindings = [Var = Term]
    ->  Left = Var,
        Right = Term
    ;   sides(Bindings, [], Vars, [], Terms),
        Left =.. [f|Vars],
        Right =.. [f|Terms]
    ).

sides([], Vars, Vars, Terms, Terms).
sides([Var = Term|Bindings], Vars0, Vars, Terms0, Terms) :-
    sides(Bindings, [Var|Vars0], Vars, [Term|Terms0], Terms).

watch_all([], _).
watch_all([Var|Vars], Pending) :-
    watch(Var, Pending),
    watch_all(Vars, Pending).

watch(Var, Pending) :-
    (   get_attr(Var, dif, Others)
    ->  without_replaced(Others, Live),
        put_attr(Var, dif, [Pending|Live])
    ;   put_attr(Var, dif, [Pending])
    ).

without_replaced([], []).
without_replaced([Pending|Others], Live) :-
    (   arg(3, Pending, Replaced), nonvar(Replaced)
    ->  without_replaced(Others, Live)
    ;   Live = [Pending|Others]
    ).

attr_unify_hook(Pendings, Value) :-
    ( atomic(Value) -> recheck(Pendings) ; repost(Pendings) ).

% A constant brings no new variable to watch.
recheck([]).
recheck([pending(Left, Right, _)|Pendings]) :-
    Left \== Right,
    recheck(Pendings).

repost([]).
repost([pending(Left, Right, Replaced)|Pendings]) :-
    repost(Pendings),
    (   var(Replaced)
    ->  Replaced = true,
        dif(Left, Right)
    ;   true
    ).

attribute_goals(Var, Goals, Tail) :-
    get_attr(Var, dif, Pendings),
    residuals(Pendings, Var, Goals, Tail).

% Each constraint is reported by its first variable only, oldest first.
residuals([], _, Tail, Tail).
residuals([pending(Left, Right, Replaced)|Pendings], Var, Goals, Tail) :-
    (   var(Replaced),
        term_variables(Left-Right, [First|_]),
        First == Var,
        unifiable(Left, Right, Bindings)
    ->  ( compound(Left) -> equation(Bindings, X, Y) ; X = Left, Y = Right ),
        Rest = [dif(X, Y)|Tail]
    ;   Rest = Tail
    ),
    residuals(Pendings, Var, Goals, Rest).
