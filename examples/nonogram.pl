% A nonogram: the clues give the runs of filled cells in each row and column. Each clue
% becomes an automaton that accepts just the lines it allows.
%
%     fidelog examples/nonogram.pl -g main -t halt

:- use_module(library(clpfd)).

rows([[1], [2], [3], [4], [5], [1], [9], [7]]).
columns([[1], [2], [2], [2], [8], [4,2], [3,2], [2,2], [1,1]]).

main :-
    rows(RowClues),
    columns(ColumnClues),
    picture(RowClues, ColumnClues, Rows),
    maplist(print_row, Rows).

picture(RowClues, ColumnClues, Rows) :-
    same_length(RowClues, Rows),
    maplist(same_length(ColumnClues), Rows),
    transpose(Rows, Columns),
    maplist(line, RowClues, Rows),
    maplist(line, ColumnClues, Columns),
    append(Rows, Cells),
    label(Cells).

% A state counts the cells matched in the shortest line for the clue.
line(Runs, Cells) :-
    phrase(arcs(Runs, 0, Last), Arcs),
    automaton(Cells, [source(0), sink(Last)], Arcs).

arcs([], State, State) --> [arc(State, 0, State)].
arcs([Run|Runs], Start, Last) -->
    [arc(Start, 0, Start)],
    filled(Run, Start, End),
    (   { Runs == [] }
    ->  arcs([], End, Last)
    ;   { Next is End + 1 },
        [arc(End, 0, Next)],
        arcs(Runs, Next, Last)
    ).

filled(Count, State, End) -->
    (   { Count =:= 0 }
    ->  { End = State }
    ;   { Next is State + 1, Left is Count - 1 },
        [arc(State, 1, Next)],
        filled(Left, Next, End)
    ).

print_row(Cells) :-
    forall(member(Cell, Cells), ( Cell =:= 1 -> write('#') ; write('.') )),
    nl.
