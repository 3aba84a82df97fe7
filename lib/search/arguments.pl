% Checking the arguments of search/6 and its parts, and putting them in a normal form.

:- module(search_arguments,
          [ check_position/2, chooser/6, flat_members/3, members/3, refuse/4, search_method/3,
            search_options/5, selector/4, value_order/3
          ]).
:- autoloadable(false).

%!  refuse(@Culprit, +Formal, +Predicate, +Advice) is det.
%   Raises Formal, or an instantiation error if Culprit is unbound, saying what is allowed.
refuse(Culprit, Formal, Predicate, Advice) :-
    ( var(Culprit) -> Error = instantiation_error ; Error = Formal ),
    throw(error(Error, context(Predicate, Advice))).

%!  members(+Collection, +Predicate, -List) is det.
%   List has the members of Collection, which is an argument of Predicate.
members(Collection, Predicate, List) :-
    (   is_list(Collection)
    ->  List = Collection
    ;   ( current_module(eclipse_arrays) -> true ; use_module(library(eclipse/arrays), []) ),
        catch(eclipse_arrays:collection_to_list(Collection, List),
              error(type_error(collection, Term), _),
              not_a_collection(Term, Predicate))
    ).

not_a_collection(Term, Predicate) :-
    '$skip_list'(_, Term, Tail),
    refuse(Tail, type_error(collection, Term), Predicate,
           'a collection is a list, an array, a subscript, C1 >> C2, flatten(C) or flatten(N, C)').

%!  flat_members(+Collection, +Predicate, -List) is det.
%   As members/3, with all nested lists and arrays opened.
flat_members(Collection, Predicate, List) :-
    members(Collection, Predicate, Members),
    (   member(Member, Members), compound(Member)
    ->  members(flatten(Members), Predicate, List)
    ;   List = Members
    ).

%!  check_position(@Arg, +Predicate) is det.
%   Arg is 0 or the number of an argument.
check_position(Arg, Predicate) :-
    (   integer(Arg), Arg >= 0
    ->  true
    ;   ( integer(Arg) -> Formal = domain_error(not_less_than_zero, Arg) ; Formal = type_error(integer, Arg) ),
        refuse(Arg, Formal, Predicate,
               'Arg must be 0, or the number of the argument that holds each entry\'s variable')
    ).

%!  search_method(+Method, -Limits, -Symmetry) is det.
%   Limits is the method for the native loop, and Symmetry the symmetry method or none.
search_method(Method, Limits, Symmetry) :-
    (   atom(Method), symmetry_method(Method)
    ->  Limits = complete,
        Symmetry = Method
    ;   ground(Method), limits(Method, Limits)
    ->  Symmetry = none
    ;   ( ground(Method) -> Culprit = Method ; true ),
        refuse(Culprit, domain_error(search_method, Method), search/6,
               'Method must be complete, bbs(Steps), lds(Discrepancies), credit(Credit, Extra), \c
                dbs(Levels, Extra), sbds, gap_sbds or gap_sbdd, with integers; Extra is bbs/1, lds/1 \c
                or an integer')
    ).

symmetry_method(sbds).
symmetry_method(gap_sbds).
symmetry_method(gap_sbdd).

limits(complete, complete).
limits(bbs(Steps), bbs(Count)) :- count(Steps, Count).
limits(lds(Discrepancies), lds(Count)) :- count(Discrepancies, Count).
limits(credit(Credit, Extra), credit(Count, Rest)) :- count(Credit, Count), extra(Extra, Rest).
limits(dbs(Levels, Extra), dbs(Count, Rest)) :- count(Levels, Count), extra(Extra, Rest).

extra(Extra, Limits) :-
    (   integer(Extra)
    ->  limits(bbs(Extra), Limits)
    ;   ( Extra = bbs(_) ; Extra = lds(_) )
    ->  limits(Extra, Limits)
    ).

count(Integer, Count) :- integer(Integer), Count is max(0, Integer).

%!  search_options(+Options, +Module, -Nodes, -Backtracks, -Drawing) is det.
%   Nodes is a limit or none, and Drawing is none or drawing(File, Labeller).
search_options(Options, Module, Nodes, Backtracks, Drawing) :-
    (   Options == []
    ->  Nodes = none,
        Drawing = none
    ;   is_list(Options), maplist(nonvar, Options)
    ->  ignore(memberchk(backtrack(Backtracks), Options)),
        node_limit(Options, Nodes),
        drawing(Options, Module, Drawing)
    ;   ( is_list(Options) -> true ; '$skip_list'(_, Options, Tail) ),
        refuse(Tail, type_error(list, Options), search/6,
               'Options must be a list of backtrack(N), nodes(N) and node(Drawing)')
    ).

node_limit(Options, Nodes) :-
    (   memberchk(nodes(Limit), Options)
    ->  (   count(Limit, Nodes)
        ->  true
        ;   refuse(Limit, type_error(integer, Limit), search/6, 'the option nodes(N) needs an integer')
        )
    ;   memberchk(node(_), Options)
    ->  Nodes = 2000
    ;   Nodes = none
    ).

drawing(Options, Module, Drawing) :-
    (   member(node(Kind), Options), var(Kind)
    ->  refuse(Kind, _, search/6, 'the option node(Drawing) takes daVinci, daVinci(Label) or svg(File)')
    ;   member(node(Kind), Options), memberchk(Kind, [daVinci, daVinci(_), svg(_)])
    ->  ( memberchk(node(svg(Name)), Options) -> File = named(Name) ; File = unnamed ),
        ( memberchk(node(daVinci(Goal)), Options) -> Labeller = Module:Goal ; Labeller = none ),
        Drawing = drawing(File, Labeller)
    ;   Drawing = none
    ).

%!  selector(:Select, +Entries, +Predicate, -Selector) is det.
%   Selector is predefined(Name), criterion(Goal), step(Goal) or step(Goal, Method).
selector(Qualified, Entries, Predicate, Selector) :-
    strip_module(Qualified, Module, Select),
    Advice = 'Select must be input_order, first_fail, anti_first_fail, smallest, largest, occurrence, \c
              most_constrained, max_regret, select(Predicate), or a predicate that gives a criterion',
    (   atom(Select), criterion(Select)
    ->  Selector = predefined(Select)
    ;   callable(Select)
    ->  (   Select = select(Goal) -> Selector = step(Module:Goal), Added = 4
        ;   Select =.. [Goal, Method] -> Selector = step(Module:Goal, Method), Added = 5
        ;   Goal = Select, Selector = criterion(Module:Goal), Added = 2
        ),
        check_defined(Entries, Module:Goal, Added, Predicate, Advice)
    ;   refuse(Select, type_error(callable, Select), Predicate, Advice)
    ).

criterion(input_order).
criterion(first_fail).
criterion(anti_first_fail).
criterion(smallest).
criterion(largest).
criterion(occurrence).
criterion(most_constrained).
criterion(max_regret).

% A misspelt method would otherwise be reported as a missing predicate, with no word on the choices.
check_defined(Entries, Qualified, Added, Predicate, Advice) :-
    strip_module(Qualified, Module, Goal),
    (   \+ callable(Goal)
    ->  refuse(Goal, type_error(callable, Goal), Predicate, Advice)
    ;   functor(Goal, Name, Given),
        Arity is Given + Added,
        functor(Head, Name, Arity),
        (   ( Entries == [] ; predicate_property(Module:Head, defined) )
        ->  true
        ;   refuse(Goal, existence_error(procedure, Name/Arity), Predicate, Advice)
        )
    ).

%!  chooser(:Choice, +Entries, +Symmetry, -Chooser, -In, -Out) is det.
%   Chooser is predefined(Method) for indomain/2, or plain/1,2 or threaded/1,2 from In to Out.
chooser(Qualified, Entries, Symmetry, Chooser, In, Out) :-
    strip_module(Qualified, Module, Choice),
    Advice = 'Choice must be indomain, or indomain_ and one of min, max, middle, median, random, split, \c
              reverse_split, interval, reverse_min and reverse_max; or a predicate with up to 3 arguments',
    (   atom(Choice), choice(Choice, Order)
    ->  Chooser = predefined(Method),
        (   Symmetry == none
        ->  Method = Order
        ;   symmetric_order(Order)
        ->  atomic_list_concat([Symmetry, Order], '_', Method)
        ;   refuse(Choice, domain_error(symmetry_breaking_choice, Choice), search/6,
                   'with a symmetry method, a predefined Choice must be indomain_min, indomain_max, \c
                    indomain_middle, indomain_median or indomain_random')
        )
    ;   callable(Choice),
        Choice =.. [Name|Arguments],
        user_choice(Arguments, Module:Name, Chooser, In, Out)
    ->  length([_|Arguments], Added),
        check_defined(Entries, Module:Name, Added, search/6, Advice)
    ;   refuse(Choice, domain_error(choice_method, Choice), search/6, Advice)
    ).

user_choice([], Goal, plain(Goal), _, _).
user_choice([Parameter], Goal, plain(Goal, Parameter), _, _).
user_choice([In, Out], Goal, threaded(Goal), In, Out).
user_choice([Parameter, In, Out], Goal, threaded(Goal, Parameter), In, Out).

choice(indomain, enum).
choice(indomain_min, min).
choice(indomain_max, max).
choice(indomain_middle, middle).
choice(indomain_median, median).
choice(indomain_random, random).
choice(indomain_split, split).
choice(indomain_reverse_split, reverse_split).
choice(indomain_interval, interval).
choice(indomain_reverse_min, reverse_min).
choice(indomain_reverse_max, reverse_max).
choice(outdomain_min, reverse_min).
choice(outdomain_max, reverse_max).

symmetric_order(min).
symmetric_order(max).
symmetric_order(middle).
symmetric_order(median).
symmetric_order(random).

%!  value_order(+Method, -Order, -Symmetry) is det.
%   A method of indomain/2 is Order, a name or a first value, under a symmetry method or none.
value_order(Method, Order, Symmetry) :-
    (   ( integer(Method) ; atom(Method), choice(_, Method) )
    ->  Order = Method,
        Symmetry = none
    ;   atom(Method), symmetry_method(Symmetry), atom_concat(Symmetry, Suffix, Method),
        atom_concat('_', Order, Suffix), symmetric_order(Order)
    ->  true
    ;   compound(Method), Method =.. [Symmetry, Order], symmetry_method(Symmetry), integer(Order)
    ->  true
    ;   refuse(Method, domain_error(indomain_method, Method), indomain/2,
               'Method must be enum, min, max, middle, median, random, split, reverse_split, interval, \c
                reverse_min, reverse_max, an integer, or a symmetry method such as sbds_min')
    ).
