/* Recording the tree of a search/6, to be drawn by library(search/svg).

   A pen is pen(Picture, Labeller, Left, Parent, Edge): the entries not yet selected,
   as Position-Entry, and where the next node hangs. Nodes outlive backtracking, so
   they are facts, numbered in the order in which they were reached. */

:- module(search_picture, [drawing/4, stroke/2]).
:- autoloadable(false).

:- use_module(library(search/svg)).

:- dynamic node/5, outcome/3.

%!  drawing(+Drawing, +Entries, -Pen, +Search) is nondet.
%   Runs Search, which draws with Pen. The file is written at the first solution and at the end.
drawing(drawing(Name, Labeller), Entries, pen(Picture, Labeller, Left, root, ''), Search) :-
    file(Name, File),
    flag('$search_picture', Picture, Picture + 1),
    foldl(numbered, Entries, Left, 1, _),
    First = first(true),
    setup_call_cleanup(begin(File), Search, finish(Picture, File)),
    (   First = first(true), node(Picture, _, _, _, _)
    ->  nb_setarg(1, First, false),
        save(Picture, File)
    ;   true
    ).

numbered(Entry, Position-Entry, Position, Next) :- Next is Position + 1.

file(named(File), File).
file(unnamed, File) :-
    between(1, inf, Number),
    ( Number =:= 1 -> File = 'search_tree.svg' ; format(atom(File), 'search_tree_~d.svg', [Number]) ),
    \+ exists_file(File),
    !.

% A file that cannot be written is reported before the search, not after it.
begin(File) :-
    open(File, write, Out),
    close(Out),
    format(user_error, "% The search tree is drawn in ~w~n", [File]).

finish(Picture, File) :-
    save(Picture, File),
    retractall(node(Picture, _, _, _, _)),
    retractall(outcome(_, Picture, _)).

save(Picture, File) :-
    findall(node(Id, Parent, Edge, Label, Kind),
            ( node(Picture, Id, Parent, Edge, Label), kind(Id, Kind) ),
            Nodes),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write_tree(Out, Nodes), close(Out)).

% A node whose choice succeeded but has no child is where a limit stopped the search.
kind(Id, Kind) :-
    (   node(_, _, Id, _, _) -> Kind = inner
    ;   outcome(Id, _, solution) -> Kind = solution
    ;   outcome(Id, _, _) -> Kind = skipped
    ;   Kind = dead_end
    ).

%!  stroke(+Stroke, +Pen) is det.
%   Records a step of the search. The last argument of Stroke is the pen for the next one.
stroke(branch(Entry, pen(Picture, Labeller, Left, Id, '')), Pen) :-
    Pen = pen(Picture, Labeller, Left0, _, _),
    ( select(Position-Same, Left0, Left), Same == Entry -> true ; Position = '', Left = Left0 ),
    label(Labeller, Position, Entry, Label),
    add_node(Pen, Label, Id).
stroke(edge(Arg, Entry, pen(Picture, Labeller, Left, Id, Edge)), pen(Picture, Labeller, Left, Id, _)) :-
    ( Arg > 0, compound(Entry), arg(Arg, Entry, Value) -> true ; Value = Entry ),
    text(Value, Edge),
    assertz(outcome(Id, Picture, chosen)).
stroke(leaf(at(Picture, Id)), Pen) :-
    arg(1, Pen, Picture),
    add_node(Pen, '', Id),
    assertz(outcome(Id, Picture, chosen)).
stroke(solution(_), at(Picture, Id)) :- assertz(outcome(Id, Picture, solution)).

add_node(pen(Picture, _, _, Parent, Edge), Label, Id) :-
    flag('$search_picture', Id, Id + 1),
    assertz(node(Picture, Id, Parent, Edge, Label)).

% A bare variable has no name, so it goes by its position in the collection.
label(Labeller, Position, Entry, Label) :-
    (   Labeller \== none, call(Labeller, Entry, Part)
    ->  text(Part, Label)
    ;   text(Entry, Text),
        (   var(Entry) -> atomic_list_concat(['X', Position, ' in ', Text], Label)
        ;   integer(Entry) -> atomic_list_concat(['X', Position, ' = ', Text], Label)
        ;   Label = Text
        )
    ).

% A term as written, with each variable shown as its domain.
text(Term, Text) :-
    term_variables(Term, Vars),
    maplist(shown, Vars, Domains),
    copy_term_nat(Vars-Term, Domains-Shown),
    format(atom(Text), '~W', [Shown, [max_depth(12), spacing(next_argument)]]).

shown(X, Shown) :-
    (   fd_var(X)
    ->  fd_dom(X, Domain),
        phrase(parts(Domain), Parts),
        ( Parts = [Shown] -> true ; atomic_list_concat(Parts, ',', Text), format(atom(Shown), '{~w}', [Text]) )
    ;   Shown = '_'
    ).

parts(Domain) -->
    (   { Domain = Low \/ High }
    ->  parts(Low), parts(High)
    ;   { format(atom(Part), '~w', [Domain]) }, [Part]
    ).
