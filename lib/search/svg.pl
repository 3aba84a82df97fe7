/* A search tree as SVG.

   The root is at the top left and the tree grows to the right. Each leaf has a row
   of its own, and a node shares the row of its first child, so labels never overlap
   and a large tree is read by scrolling down, in the order it was searched. Each
   column is as wide as its longest label. */

:- module(search_svg, [write_tree/2]).
:- autoloadable(false).

% In pixels.
character_width(7.3).
row_height(24).
margin(16).
heading_height(56).

longest_label(40).

%!  write_tree(+Stream, +Nodes) is det.
%   Draws each node(Id, Parent, Edge, Label, Kind), given depth first; a Parent may be root.
write_tree(Out, Nodes) :-
    placed(Nodes, [], 0, Places, Rows),
    columns(Places, Columns, Right),
    margin(Margin),
    Width is max(560, Right + Margin),
    row_y(Rows, Height),
    format(Out, '<?xml version="1.0" encoding="UTF-8"?>~n\c
                 <svg xmlns="http://www.w3.org/2000/svg" width="~d" height="~d" \c
                 font-family="monospace" font-size="12">~n', [Width, Height]),
    style(Out),
    heading(Out, Nodes),
    maplist(draw_edge(Out, Columns), Places),
    maplist(draw_node(Out, Columns), Places),
    format(Out, '</svg>~n', []).

% Each node as place(Depth, Row, Parent, Edge, Label, Kind), where Parent is root or Row-Label.
% Path has the ancestors of the previous node and itself, as Id-(Row-Label), deepest first.
placed([], _, Rows, [], Rows).
placed([node(Id, ParentId, Edge0, Label0, Kind)|Nodes], Path0, Row, [Place|Places], Rows) :-
    ( append(_, Path, Path0), Path = [ParentId-Parent|_] -> true ; Path = [], Parent = root ),
    length(Path, Depth),
    shortened(Edge0, Edge),
    ( Label0 == '' -> kind(Kind, Label, _) ; shortened(Label0, Label) ),
    Place = place(Depth, Row, Parent, Edge, Label, Kind),
    ( Kind == inner -> Next = Row ; Next is Row + 1 ),
    placed(Nodes, [Id-(Row-Label)|Path], Next, Places, Rows).

shortened(Text, Short) :-
    longest_label(Longest),
    (   sub_atom(Text, 0, Longest, After, Front), After > 1
    ->  atom_concat(Front, '…', Short)
    ;   Short = Text
    ).

% A term whose arguments are column(Trunk, Left) by depth: where edges fork and where nodes start.
columns(Places, Columns, Right) :-
    maplist(widths, Places, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    margin(Margin),
    foldl(column, Groups, List, Margin, Right),
    Columns =.. [columns|List].

widths(place(Depth, _, _, Edge, Label, _), Depth-(EdgeWidth-LabelWidth)) :-
    width(Edge, EdgeWidth),
    width(Label, LabelWidth).

width(Text, Width) :-
    atom_length(Text, Length),
    character_width(Each),
    Width is ceiling(Length * Each) + 12.

column(Depth-Widths, column(Trunk, Left), Start, Right) :-
    pairs_keys_values(Widths, EdgeWidths, LabelWidths),
    max_list(EdgeWidths, EdgeWidth),
    max_list(LabelWidths, LabelWidth),
    ( Depth =:= 0 -> Left = Start ; Trunk is Start + 8, Left is Trunk + EdgeWidth ),
    Right is Left + LabelWidth.

row_y(Row, Y) :-
    heading_height(Top),
    row_height(Height),
    Y is Top + Row * Height + Height // 2.

draw_edge(Out, Columns, place(Depth, Row, Parent, Edge, _, _)) :-
    (   Parent = ParentRow-ParentLabel
    ->  arg(Depth, Columns, column(_, ParentLeft)),
        Own is Depth + 1,
        arg(Own, Columns, column(Trunk, Left)),
        width(ParentLabel, Width),
        From is ParentLeft + Width,
        maplist(row_y, [ParentRow, Row], [ParentY, Y]),
        format(Out, '<path d="M~d ~dH~dV~dH~d"/>', [From, ParentY, Trunk, Y, Left]),
        text(Out, value, Trunk + 5, Y - 3, Edge)
    ;   true
    ).

draw_node(Out, Columns, place(Depth, Row, _, _, Label, Kind)) :-
    Own is Depth + 1,
    arg(Own, Columns, column(_, Left)),
    row_y(Row, Y),
    box(Out, Kind, Left, Y, Label).

box(Out, Kind, Left, Y, Label) :-
    width(Label, Width),
    Top is Y - 9,
    kind(Kind, _, Corner),
    format(Out, '<rect class="~w" x="~d" y="~d" width="~d" height="18" rx="~d"/>',
           [Kind, Left, Top, Width, Corner]),
    text(Out, Kind, Left + 6, Y + 4, Label).

% Shapes differ as well as colours.
kind(inner, choice, 4).
kind(solution, solution, 9).
kind(dead_end, 'dead end', 0).
kind(skipped, 'cut off', 4).

style(Out) :-
    format(Out, '<style>path{fill:none;stroke:#778}.value{fill:#14459c;font-weight:bold}\c
                 rect.inner{fill:#f1f3f7;stroke:#778}rect.dead_end{fill:#fdd;stroke:#c22;stroke-width:2}\c
                 rect.solution{fill:#187a35}text.solution{fill:#fff;font-weight:bold}\c
                 rect.skipped{fill:#fff;stroke:#778;stroke-dasharray:3}</style>~n\c
                 <rect width="100%" height="100%" fill="#fff"/>~n', []).

heading(Out, Nodes) :-
    margin(Margin),
    findall(Kind-Name, kind(Kind, Name, _), Kinds),
    foldl(legend(Out, Nodes), Kinds, Margin, _).

legend(Out, Nodes, Kind-Name, Left, Next) :-
    aggregate_all(count, member(node(_, _, _, _, Kind), Nodes), Count),
    format(atom(Label), '~w: ~d', [Name, Count]),
    format(Out, '<g id="legend-~w">', [Kind]),
    box(Out, Kind, Left, 24, Label),
    format(Out, '</g>~n', []),
    width(Label, Width),
    Next is Left + Width + 12.

text(Out, Class, X, Y, Text) :-
    Left is X,
    Baseline is Y,
    atom_codes(Text, Codes),
    phrase(escaped(Codes), Escaped),
    format(Out, '<text class="~w" x="~d" y="~d">~s</text>~n', [Class, Left, Baseline, Escaped]).

escaped([]) --> [].
escaped([Code|Codes]) --> escape(Code), !, escaped(Codes).

% XML has no way to write most control characters.
escape(0'<) --> "&lt;".
escape(0'>) --> "&gt;".
escape(0'&) --> "&amp;".
escape(0'") --> "&quot;".
escape(Code) --> { Code < 32 ; Code =:= 0xFFFE ; Code =:= 0xFFFF }, [0xFFFD].
escape(Code) --> [Code].
