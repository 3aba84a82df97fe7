% Conditions with their truth in a last argument, so that a program can branch on them and stay pure.
% After Neumerkel and Kral, "Indexing dif/2" (2016).

:- module(reif,
          [ if_/3, (=)/3, dif/3, (',')/3, (;)/3, cond_t/3,
            memberd_t/3, tfilter/3, tpartition/4, tmember/2, tmember_t/3
          ]).
:- autoloadable(false).

:- meta_predicate
    if_(1, 0, 0), ','(1, 1, ?), ;(1, 1, ?), cond_t(1, 0, ?),
    tfilter(2, ?, ?), tpartition(2, ?, ?, ?), tmember(2, ?), tmember_t(2, ?, ?).

%!  if_(:Condition, :Then, :Else) is nondet.
%   Calls Then where call(Condition, true) holds, and Else where call(Condition, false) does.
if_(Condition, Then, Else) :-
    call(Condition, Truth),
    (   Truth == true
    ->  call(Then)
    ;   Truth == false
    ->  call(Else)
    ;   must_be(boolean, Truth)
    ).

%!  =(?X, ?Y, ?Truth) is nondet.
%   Truth is true where X and Y are equal, and false where they differ.
=(X, Y, Truth) :-
    (   X == Y
    ->  Truth = true
    ;   X \= Y
    ->  Truth = false
    ;   Truth == true
    ->  X = Y
    ;   Truth = true, X = Y
    ;   Truth = false, dif(X, Y)
    ).

%!  dif(?X, ?Y, ?Truth) is nondet.
%   Truth is true where X and Y differ, and false where they are equal.
dif(X, Y, Truth) :-
    if_(X = Y, Truth = false, Truth = true).

%!  ','(:A, :B, ?Truth) is nondet.
%   Truth is the conjunction of the conditions A and B.
','(A, B, Truth) :-
    if_(A, call(B, Truth), Truth = false).

%!  ;(:A, :B, ?Truth) is nondet.
%   Truth is the disjunction of the conditions A and B.
;(A, B, Truth) :-
    if_(A, Truth = true, call(B, Truth)).

%!  cond_t(:Condition, :Then, ?Truth) is nondet.
%   Truth is that of Condition, and where it is true Then is called.
cond_t(Condition, Then, Truth) :-
    if_(Condition, ( Then, Truth = true ), Truth = false).

%!  memberd_t(?Element, ?List, ?Truth) is nondet.
%   Truth says whether Element is in List.
memberd_t(Element, List, Truth) :-
    tmember_t(=(Element), List, Truth).

%!  tfilter(:Condition, ?List, ?Included) is nondet.
%   Included has the elements of List for which Condition is true.
tfilter(Condition, List, Included) :-
    split(List, Condition, Included, _).

%!  tpartition(:Condition, ?List, ?Included, ?Excluded) is nondet.
%   Splits List into the elements for which Condition is true and those for which it is false.
tpartition(Condition, List, Included, Excluded) :-
    split(List, Condition, Included, Excluded).

split([], _, [], []).
split([X|Xs], Condition, Included, Excluded) :-
    if_(call(Condition, X),
        ( Included = [X|In], Excluded = Out ),
        ( Included = In, Excluded = [X|Out] )),
    split(Xs, Condition, In, Out).

%!  tmember(:Condition, ?List) is nondet.
%   Condition is true for some element of List.
tmember(Condition, List) :-
    any(List, Condition, true).

%!  tmember_t(:Condition, ?List, ?Truth) is nondet.
%   Truth says whether Condition is true for some element of List.
tmember_t(Condition, List, Truth) :-
    any(List, Condition, Truth).

any([], _, false).
any([X|Xs], Condition, Truth) :-
    if_(call(Condition, X), Truth = true, any(Xs, Condition, Truth)).
