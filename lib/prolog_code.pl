/* Taking goals and predicate indicators apart and putting them together. */

:- module(prolog_code,
          [ comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, extend_goal/3,
            head_name_arity/3, pi_head/2, most_general_goal/2, is_control_goal/1
          ]).

%!  comma_list(?Conjunction, ?Goals) is semidet.
%   Goals is the non-empty list of the members of Conjunction.
comma_list(Conjunction, Goals) :- operands(',', Conjunction, Goals).

%!  semicolon_list(?Disjunction, ?Goals) is semidet.
%   Goals is the non-empty list of the branches of Disjunction.
semicolon_list(Disjunction, Goals) :- operands(;, Disjunction, Goals).

operands(Operator, Term, List) :-
    (   var(Term), is_list(List)
    ->  List = [First|Rest],
        join(Rest, First, Operator, Term)
    ;   split(Term, Operator, List, [])
    ).

join([], Last, _, Last).
join([Next|Rest], First, Operator, Term) :-
    Term =.. [Operator, First, Others],
    join(Rest, Next, Operator, Others).

split(Term, Operator, List, Tail) :-
    (   compound(Term), compound_name_arguments(Term, Operator, [A, B])
    ->  split(A, Operator, List, Middle),
        split(B, Operator, Middle, Tail)
    ;   List = [Term|Tail]
    ).

%!  mkconj(@A, @B, -Conjunction) is det.
%   Conjunction is (A, B) without a side that is true.
mkconj(A, B, Goal) :- ( A == true -> Goal = B ; B == true -> Goal = A ; Goal = (A, B) ).

%!  mkdisj(@A, @B, -Disjunction) is det.
%   Disjunction is (A ; B) without a side that is fail or false.
mkdisj(A, B, Goal) :- ( is_false(A) -> Goal = B ; is_false(B) -> Goal = A ; Goal = (A ; B) ).

is_false(Goal) :- ( Goal == false -> true ; Goal == fail ).

%!  extend_goal(+Closure, +Extra, -Goal) is det.
%   Goal is Closure with the arguments Extra added.
extend_goal(Closure, Extra, Goal) :-
    (   var(Closure)
    ->  Goal =.. [call, Closure|Extra]
    ;   Closure = Module:Inner
    ->  Goal = Module:Extended,
        extend_goal(Inner, Extra, Extended)
    ;   must_be(callable, Closure),
        Closure =.. Parts0,
        append(Parts0, Extra, Parts),
        Goal =.. Parts
    ).

%!  head_name_arity(?Head, ?Name, ?Arity) is det.
%   As functor/3, passing a module qualifier between Head and Name.
head_name_arity(Head, Name, Arity) :-
    (   ( qualified(Head) ; qualified(Name) )
    ->  Head = Module:PlainHead,
        Name = Module:PlainName,
        head_name_arity(PlainHead, PlainName, Arity)
    ;   functor(Head, Name, Arity)
    ).

qualified(Term) :- nonvar(Term), Term = _:_.

%!  pi_head(?Indicator, ?Head) is det.
%   Head is the most general goal of the predicate Indicator.
pi_head(Indicator, Head) :-
    (   ( qualified(Indicator) ; qualified(Head) )
    ->  Indicator = Module:PlainIndicator,
        Head = Module:PlainHead,
        pi_head(PlainIndicator, PlainHead)
    ;   nonvar(Indicator), Indicator = Name//Written
    ->  Arity is Written + 2,
        functor(Head, Name, Arity)
    ;   Indicator = Name/Arity,
        functor(Head, Name, Arity)
    ).

%!  most_general_goal(+Goal, -General) is det.
%   General is Goal with fresh variables for its arguments.
most_general_goal(Goal, General) :-
    pi_head(Indicator, Goal),
    pi_head(Indicator, General).

%!  is_control_goal(@Goal) is semidet.
%   Goal is a conjunction, disjunction, condition or negation.
is_control_goal(Goal) :-
    nonvar(Goal),
    \+ \+ memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _]).
