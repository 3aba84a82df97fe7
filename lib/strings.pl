/* Text as lines: splitting, joining, indenting and removing indentation. */

:- module(strings, [dedent_lines/3, indent_lines/3, indent_lines/4, string_lines/2]).

:- meta_predicate indent_lines(1, +, +, -).

%!  string_lines(?String, ?Lines) is det.
%   String is Lines, each followed by a newline; the last newline may be missing.
string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [""], Parts),
        joined(Parts, String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Complete, [""], Parts) -> Lines = Complete ; Lines = Parts )
    ).

joined(Lines, String) :-
    atomic_list_concat(Lines, '\n', Atom),
    atom_string(Atom, String).

%!  indent_lines(+Prefix, +Text, -Indented) is det.
%   Puts Prefix before each line of Text that is not blank.
indent_lines(Prefix, Text, Indented) :- indent_lines(has_content, Prefix, Text, Indented).

%!  indent_lines(:Filter, +Prefix, +Text, -Indented) is det.
%   Puts Prefix before each line of Text that satisfies Filter.
indent_lines(Filter, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines0),
    maplist(indented(Filter, Prefix), Lines0, Lines),
    joined(Lines, Indented).

indented(Filter, Prefix, Line0, Line) :-
    ( call(Filter, Line0) -> string_concat(Prefix, Line0, Line) ; Line = Line0 ).

has_content(Line) :- \+ split_string(Line, "", " \t", [""]).

%!  dedent_lines(+Text, -Dedented, +Options) is det.
%   Removes the indentation that all lines share, made of chars(Text): spaces and tabs by default.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Blank), Options, " \t"),
    string_chars(Blank, Blanks),
    split_string(Text, "\n", "", Lines0),
    (   aggregate_all(min(Width), ( member(Line, Lines0), indentation(Line, Blanks, Width) ), Shared)
    ->  maplist(without_first(Shared), Lines0, Lines)
    ;   Lines = Lines0
    ),
    joined(Lines, Dedented).

indentation(Line, Blanks, Width) :-
    sub_atom(Line, Width, 1, _, Char),
    \+ memberchk(Char, Blanks),
    !.

without_first(Count, Line0, Line) :- ( sub_string(Line0, Count, _, 0, Rest) -> Line = Rest ; Line = "" ).
