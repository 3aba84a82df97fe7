/* Printing a diagnosis.

   A constraint is shown as it is in the source, and below that as it was posted, if
   that says more. Its variables have the name that the query gave them, or else the
   first clause that had them; names that would clash get a number. */

:- module(why_not_report, [report/2]).
:- autoloadable(false).

:- use_module(library(why_not/minimal)).
:- use_module(library(why_not/source)).

%!  report(+Diagnosis, +Names) is det.
%   Prints Diagnosis; Names has Name = Variable for the variables of the query.
report(succeeds, _) :-
    format("The goal has a solution.~n").
report(unknown, _) :-
    format("The goal fails, but no conflict among its constraints was found.~n\c
            Constraints posted by tabled or => predicates, frozen goals and custom propagators are not followed.~n").
report(goal(Item, Frames, Branches), Names) :-
    format("The goal fails, but not because of its constraints. This goal has no solution:~n"),
    print_items([Item], Frames, Names),
    print_branches(Branches).
report(conflict(Items, Frames, Branches, Seconds), Names) :-
    length(Items, Count),
    (   Count =:= 1
    ->  format("This constraint cannot hold:~n")
    ;   format("These ~d constraints cannot hold together:~n", [Count])
    ),
    print_items(Items, Frames, Names),
    (   Count =:= 1
    ->  true
    ;   shown_minimal(Items, Seconds)
    ->  format("Without any one of them, the rest can.~n")
    ;   format("Some may not be needed: without one of them, the rest was neither solved nor refuted.~n")
    ),
    print_branches(Branches).

print_branches(one).
print_branches(several) :-
    format("The goal has several branches, and all fail. This is the first of those that got furthest.~n").

print_items(Items, Frames, Given) :-
    term_variables(Items, Vars),
    foldl(located, Items, Places, [], Files),
    \+ \+ ( maplist(want_name, Vars),
            maplist(offer, Given),
            foldl(offer_frame, Frames, Files, _),
            empty_assoc(Taken),
            foldl(christen, Vars, Taken, _),
            maplist(print_item, Items, Places) ).

located(item(_, _, Site), Place, Files0, Files) :- place(Site, Place, Files0, Files).

% A place is at(Where, Written), where Written is the source's goal with its names, or none.
place(query, at(query, none), Files, Files).
place(earlier, at('posted earlier', none), Files, Files).
place(fixed(Site), Place, Files0, Files) :- place(Site, Place, Files0, Files).
place(clause(Reference, Path), at(Where, Written), Files0, Files) :-
    source_clause(Reference, Source, Files0, Files),
    (   Source = source(File, First, _, Names, _)
    ->  (   source_goal(Source, Path, Written, Line)
        ->  maplist(bind_name, Names),
            term_variables(Written, Anonymous),
            maplist(=('$VAR'('_')), Anonymous)
        ;   Written = none,
            Line = First
        ),
        file_base_name(File, Base),
        format(atom(Where), '~w:~d', [Base, Line])
    ;   Where = 'an asserted clause',
        Written = none
    ).

bind_name(Name = '$VAR'(Name)).

want_name(Var) :- put_attr(Var, why_not_report, _).

offer(Name = Var) :- ( get_attr(Var, why_not_report, Wanted), var(Wanted) -> Wanted = Name ; true ).

offer_frame(Reference-Symbols, Files0, Files) :-
    (   member(Symbol, Symbols), get_attr(Symbol, why_not_report, Wanted), var(Wanted)
    ->  source_clause(Reference, Source, Files0, Files),
        (   Source = source(_, _, Term, Names, _),
            clause(Qualified, Body, Reference),
            strip_module(Qualified, _, Head),
            Term =@= (Head :- Body)
        ->  term_variables(Term, Symbols),
            maplist(offer, Names)
        ;   true
        )
    ;   Files = Files0
    ).

% Taken counts the uses of each name.
christen(Var, Taken0, Taken) :-
    get_attr(Var, why_not_report, Wanted),
    del_attr(Var, why_not_report),
    ( var(Wanted) -> Wanted = '' ; true ),
    ( get_assoc(Wanted, Taken0, Earlier) -> Count is Earlier + 1 ; Count = 1 ),
    put_assoc(Wanted, Taken0, Count, Taken),
    ( Count =:= 1, Wanted \== '' -> Name = Wanted ; atomic_list_concat([Wanted, Count], '_', Name) ),
    Var = '$VAR'(Name).

print_item(item(Goal, Kind, _), at(Where, Written)) :-
    text(Goal, Posted),
    (   Written \== none -> text(Written, Shown)
    ;   Kind == decision -> Shown = search
    ;   Shown = Posted
    ),
    format("  ~w: ~w~n", [Where, Shown]),
    (   Kind == decision -> format("      which chose ~w~n", [Posted])
    ;   Shown == Posted -> true
    ;   format("      here ~w~n", [Posted])
    ).

% With spaces round the main operator, as people write it.
text(Goal, Text) :-
    Options = [quoted(true), numbervars(true), spacing(next_argument), max_depth(30)],
    (   Goal =.. [Name, Left, Right], current_op(Priority, Type, Name), atom_length(Type, 3)
    ->  Inner is Priority - 1,
        Side = [priority(Inner)|Options],
        format(atom(Text), '~W ~w ~W', [Left, Side, Name, Right, Side])
    ;   format(atom(Text), '~W', [Goal, Options])
    ).
