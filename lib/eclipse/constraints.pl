/* The predicates of ECLiPSe's ic library that label variables and read their domains. */

:- module(eclipse_constraints,
          [ get_bounds/3, get_domain/2, get_domain_as_list/2, get_domain_size/2,
            get_integer_bounds/3, get_max/2, get_min/2, integers/1, is_in_domain/2,
            is_solver_var/1, labeling/1, maxdomain/2, mindomain/2
          ]).
:- autoloadable(false).

:- use_module(library(clpfd)).
:- use_module(library(eclipse/arrays)).

%!  labeling(+Collection) is nondet.
%   Gives each variable of Collection its values, in order and ascending.
labeling(Collection) :-
    collection_to_list(flatten(Collection), Vars),
    label(Vars).

%!  integers(+Vars) is semidet.
%   A variable, or each of a collection, is an integer.
integers(Vars) :-
    collection_to_list(flatten([Vars]), List),
    List ins inf..sup.

%!  is_solver_var(@Term) is semidet.
%   Term is a constrained variable.
is_solver_var(Term) :- fd_var(Term).

%!  is_in_domain(+Value, ?X) is semidet.
%   Value is in the domain of X.
is_in_domain(Value, X) :- fd_dom(X, Domain), Value in Domain.

%!  get_min(?X, -Min) is det.
%   Min is the least value of X, or the float -inf.
get_min(X, Min) :- fd_inf(X, Bound), ( Bound == inf -> Min is -inf ; Min = Bound ).

%!  get_max(?X, -Max) is det.
%   Max is the greatest value of X, or the float inf.
get_max(X, Max) :- fd_sup(X, Bound), ( Bound == sup -> Max is inf ; Max = Bound ).

%!  mindomain(?X, -Min) is det.
%   The fd library's name for get_min/2.
mindomain(X, Min) :- get_min(X, Min).

%!  maxdomain(?X, -Max) is det.
%   The fd library's name for get_max/2.
maxdomain(X, Max) :- get_max(X, Max).

%!  get_bounds(?X, -Min, -Max) is det.
%   X lies in Min..Max.
get_bounds(X, Min, Max) :- get_min(X, Min), get_max(X, Max).

%!  get_integer_bounds(?X, -Min, -Max) is det.
%   Another name for get_bounds/3.
get_integer_bounds(X, Min, Max) :- get_bounds(X, Min, Max).

%!  get_domain_size(?X, -Size) is det.
%   X has Size values, or the float inf.
get_domain_size(X, Size) :- fd_size(X, Count), ( Count == sup -> Size is inf ; Size = Count ).

%!  get_domain(?X, -Domain) is det.
%   Domain is a range, or a list of integers and ranges.
get_domain(X, Domain) :-
    fd_dom(X, Union),
    runs(Union, Runs, []),
    ( integer(X) -> Domain = X ; Runs = [Only] -> Domain = Only ; Domain = Runs ).

runs(Domain, Runs, Tail) :-
    (   Domain = Low \/ High
    ->  runs(Low, Runs, Middle),
        runs(High, Middle, Tail)
    ;   Runs = [Domain|Tail]
    ).

%!  get_domain_as_list(?X, -Values) is det.
%   Values are the values of X, ascending.
get_domain_as_list(X, Values) :-
    fd_dom(X, Domain),
    findall(Value, ( Value in Domain, indomain(Value) ), Values).
