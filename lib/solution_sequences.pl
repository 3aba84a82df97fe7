/* Limiting, ordering and removing duplicates from the solutions of a goal. */

:- module(solution_sequences,
          [ call_nth/2, distinct/1, distinct/2, group_by/4, limit/2, offset/2,
            order_by/2, reduced/1, reduced/3
          ]).

:- meta_predicate
    call_nth(0, ?), distinct(0), distinct(?, 0), group_by(?, ?, 0, -), limit(+, 0),
    offset(+, 0), order_by(+, 0), reduced(0), reduced(?, 0, +).

numbered(Goal, Nth) :-
    Counter = count(0),
    call(Goal),
    arg(1, Counter, Before),
    Now is Before + 1,
    nb_setarg(1, Counter, Now),
    Nth = Now.

%!  call_nth(:Goal, ?Nth) is nondet.
%   Goal has succeeded for the Nth time.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered(Goal, Nth)
    ;   must_be(integer, Nth),
        Nth >= 1
    ->  numbered(Goal, Nth),
        !
    ;   domain_error(not_less_than_one, Nth)
    ).

%!  limit(+Count, :Goal) is nondet.
%   The first Count solutions of Goal; Count may be `infinite`.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        numbered(Goal, Nth),
        ( Nth >= Count -> ! ; true )
    ).

%!  offset(+Count, :Goal) is nondet.
%   The solutions of Goal after the first Count.
offset(Count, Goal) :-
    (   Count >= 0
    ->  numbered(Goal, Nth),
        Nth > Count
    ;   domain_error(not_less_than_zero, Count)
    ).

%!  distinct(:Goal) is nondet.
%   The solutions of Goal that are not variants of an earlier one.
distinct(Goal) :- distinct(Goal, Goal).

%!  distinct(@Witness, :Goal) is nondet.
%   The solutions of Goal whose Witness is not a variant of an earlier one.
distinct(Witness, Goal) :- reduced(Witness, Goal, [size_limit(inf)]).

%!  reduced(:Goal) is nondet.
%   As distinct/1 in bounded memory, so a duplicate may get through.
reduced(Goal) :- reduced(Goal, Goal, []).

%!  reduced(@Witness, :Goal, +Options) is nondet.
%   As distinct/2, forgetting what it has seen after size_limit(Count) solutions.
reduced(Witness, Goal, Options) :-
    ( memberchk(size_limit(Limit), Options) -> true ; Limit = 10000 ),
    term_variables(Witness, Vars),
    empty_nb_set(Empty),
    copy_term(Empty, Initial),
    Memory = seen(Initial),
    call(Goal),
    arg(1, Memory, Seen),
    copy_term_nat(Vars, Key),
    add_nb_set(Key, Seen, true),
    (   size_nb_set(Seen, Size), Size >= Limit
    ->  empty_nb_set(Fresh),
        nb_setarg(1, Memory, Fresh)
    ;   true
    ).

%!  order_by(+Specs, :Goal) is nondet.
%   The solutions of Goal, sorted by each asc(Key) or desc(Key) of Specs in turn.
order_by(Specs, Goal) :-
    must_be(list, Specs),
    ( Specs == [] -> domain_error(non_empty_list, Specs) ; true ),
    maplist(sort_key, Specs, Orders, Keys),
    term_variables(Goal, Vars),
    append(Keys, [Vars], Columns),
    Row =.. [row|Columns],
    findall(Row, Goal, Rows),
    sort_by_columns(Orders, 1, Rows, Sorted),
    member(Row, Sorted).

sort_key(Spec, Order, Key) :-
    (   var(Spec) -> instantiation_error(Spec)
    ;   Spec = asc(Key) -> Order = (@=<)
    ;   Spec = desc(Key) -> Order = (@>=)
    ;   domain_error(order_specifier, Spec)
    ).

% Stable sorts, least significant column first.
sort_by_columns([], _, Rows, Rows).
sort_by_columns([Order|Orders], Column, Rows0, Rows) :-
    Next is Column + 1,
    sort_by_columns(Orders, Next, Rows0, Rows1),
    sort(Column, Order, Rows1, Rows).

%!  group_by(@By, @Template, :Goal, -Bag) is nondet.
%   Bag has the Templates of the solutions of Goal that agree on By.
group_by(By, Template, Goal, Bag) :-
    term_variables(By, Grouping),
    term_variables(Grouping-Goal, Vars),
    append(Grouping, Others, Vars),
    bagof(Template, Others^Goal, Bag).
