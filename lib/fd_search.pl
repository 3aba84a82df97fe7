/* ECLiPSe's search/6 and its parts.

   With predefined methods the whole search is one native call. Otherwise the native
   loop still counts nodes and backtracks and runs the incomplete methods, and calls
   step/5 here to make each node. */

:- module(fd_search, [search/6, delete/5, indomain/2, (::)/2, op(700, xfx, ::)]).

:- use_module(library(search/arguments)).

:- meta_predicate search(+, +, :, :, +, :), delete(-, +, -, +, :).

%!  search(+Collection, +Arg, :Select, :Choice, +Method, :Options) is nondet.
%   Labels the entries of Collection, or their argument Arg, as Select, Choice and Method say.
search(Collection, Arg, Select, Choice, Method, Module:Options) :-
    members(Collection, search/6, Entries),
    check_position(Arg, search/6),
    search_method(Method, Limits, Symmetry),
    search_options(Options, Module, Nodes, Backtracks, Drawing),
    selector(Select, Entries, search/6, Selector),
    chooser(Choice, Entries, Symmetry, Chooser, In, Out),
    (   Selector = predefined(Criterion), Chooser = predefined(Order),
        Symmetry == none, Drawing == none
    ->  variables(Arg, Entries, Vars),
        '$search'(Vars, Criterion, Order, Limits, Nodes, Backtracks)
    ;   check_symmetric(Symmetry, Chooser, Arg, Entries),
        Step = step(plan(Selector, Arg, Chooser, Out, Backtracks), Entries, In, Pen),
        Search = '$search_hosted'(Limits, Nodes, fd_search:Step),
        (   Drawing == none
        ->  Pen = none,
            call(Search)
        ;   use_module(library(search/picture), []),
            search_picture:drawing(Drawing, Entries, Pen, Search)
        )
    ).

check_symmetric(Symmetry, Chooser, Arg, Entries) :-
    (   Symmetry == none
    ->  true
    ;   use_module(library(search/symmetry), []),
        variables(Arg, Entries, Items),
        ( Chooser = predefined(_) -> Vars = Items ; include(var, Items, Vars) ),
        maplist(search_symmetry:must_be_initialised(Symmetry), Vars)
    ).

% Makes each node for the next entry, and lets the native loop go on below it.
step(Plan, Entries, In, Pen0, Search) :-
    Plan = plan(Selector, Arg, Chooser, Out, Backtracks),
    (   selected(Selector, Arg, Entries, Entry, Rest)
    ->  draw(Pen0, branch(Entry, Pen1)),
        choose(Chooser, Arg, Entry, In, Next),
        draw(Pen1, edge(Arg, Entry, Pen)),
        '$search_resume'(Search, fd_search:step(Plan, Rest, Next, Pen))
    ;   draw(Pen0, leaf(Pen)),
        '$search_leaf'(Search, Count),
        Out = In,
        Backtracks = Count,
        draw(Pen, solution(_))
    ).

% The last argument of a stroke is the pen that follows it.
draw(Pen, Stroke) :-
    (   Pen == none
    ->  functor(Stroke, _, Last),
        arg(Last, Stroke, none)
    ;   search_picture:stroke(Stroke, Pen)
    ).

choose(predefined(Order), Arg, Entry, State, State) :-
    variable(Arg, Entry, X),
    indomain(X, Order).
choose(plain(Goal), _, Entry, State, State) :- call(Goal, Entry).
choose(plain(Goal, Parameter), _, Entry, State, State) :- call(Goal, Entry, Parameter).
choose(threaded(Goal), _, Entry, In, Out) :- call(Goal, Entry, In, Out).
choose(threaded(Goal, Parameter), _, Entry, In, Out) :- call(Goal, Entry, Parameter, In, Out).

%!  delete(-Entry, +Collection, -Rest, +Arg, :Select) is semidet.
%   Entry is the one that Select picks by its argument Arg, and Rest has the others in order.
delete(Entry, Collection, Rest, Arg, Select) :-
    members(Collection, delete/5, Entries),
    check_position(Arg, delete/5),
    selector(Select, Entries, delete/5, Selector),
    selected(Selector, Arg, Entries, Selected, Others),
    !,
    Entry = Selected,
    Rest = Others.

selected(predefined(Criterion), Arg, Entries, Entry, Rest) :-
    (   Criterion == input_order
    ->  Entries = [Entry|Rest]
    ;   variables(Arg, Entries, Vars),
        '$search_select'(Vars, Criterion, Position),
        nth0(Position, Entries, Entry, Rest)
    ).
selected(criterion(Goal), Arg, Entries, Entry, Rest) :-
    variables(Arg, Entries, [X|Xs]),
    once(call(Goal, X, Key)),
    least(Xs, Goal, 1, Key, 0, Position),
    nth0(Position, Entries, Entry, Rest).
selected(step(Goal), Arg, Entries, Entry, Rest) :- call(Goal, Entry, Entries, Rest, Arg).
selected(step(Goal, Method), Arg, Entries, Entry, Rest) :-
    call(Goal, Entry, Entries, Rest, Arg, Method).

% An unbound key wins at once.
least(Vars, Goal, At, Least, Best, Position) :-
    (   nonvar(Least), Vars = [X|Xs]
    ->  once(call(Goal, X, Key)),
        Next is At + 1,
        (   Key @< Least
        ->  least(Xs, Goal, Next, Key, At, Position)
        ;   least(Xs, Goal, Next, Least, Best, Position)
        )
    ;   Position = Best
    ).

variables(Arg, Entries, Vars) :-
    ( Arg =:= 0 -> Vars = Entries ; maplist(variable(Arg), Entries, Vars) ).

variable(Arg, Entry, X) :-
    (   Arg =:= 0
    ->  X = Entry
    ;   compound(Entry), arg(Arg, Entry, Argument)
    ->  X = Argument
    ;   refuse(Entry, domain_error(term_with_argument(Arg), Entry), search/6,
               'with Arg above 0, each entry must be a term with at least Arg arguments')
    ).

%!  indomain(?X, +Method) is nondet.
%   Gives X each of its values, in the order of Method: min, max, middle, split, random and more.
indomain(X, Method) :-
    value_order(Method, Order, Symmetry),
    (   integer(X)
    ->  true
    ;   Symmetry == none
    ->  '$search'([X], input_order, Order, complete, none, _)
    ;   ( current_module(search_symmetry) -> true ; use_module(library(search/symmetry), []) ),
        search_symmetry:indomain(Symmetry, X, Order)
    ).

%!  ::(?Vars, +Domain) is semidet.
%   A variable, or all those of a collection, are in Domain: Lo..Hi or a list of integers and ranges.
Vars :: Domain :-
    domain(Domain, Union),
    (   ( var(Vars) ; integer(Vars) )
    ->  Vars in Union
    ;   flat_members(Vars, (::)/2, Xs),
        Xs ins Union
    ).

domain(Domain, Union) :-
    (   is_list(Domain)
    ->  foldl(joined, Domain, 1..0, Union)
    ;   range(Domain, Union)
    ).

joined(Part, Union, Union \/ Range) :- range(Part, Range).

range(Part, Low..High) :-
    ( nonvar(Part), Part = From..To -> true ; From = Part, To = Part ),
    ( From == inf -> Low = inf ; bound(From, Low) ),
    bound(To, High).

% As an upper bound, inf is ECLiPSe's positive infinity.
bound(Expression, Bound) :-
    (   ( integer(Expression) ; Expression == sup )
    ->  Bound = Expression
    ;   Value is Expression,
        (   integer(Value) -> Bound = Value
        ;   Value =:= inf -> Bound = sup
        ;   Value =:= -inf -> Bound = inf
        ;   refuse(Value, type_error(integer, Value), (::)/2,
                   'a domain is Lo..Hi or a list of integers and ranges')
        )
    ).
