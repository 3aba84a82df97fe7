/* Formatted output in colour, on a terminal only and never with NO_COLOR set. */

:- module(ansi_term, [ansi_format/3]).

%!  ansi_format(+Attributes, +Format, +Arguments) is det.
%   As format/2, in bold, underline, fg(Colour), bg(Colour) and the like.
ansi_format(Attributes, Format, Arguments) :-
    current_output(Out),
    (   stream_property(Out, tty(true)),
        \+ getenv('NO_COLOR', _)
    ->  flatten([Attributes], List),
        convlist(rendition, List, Codes),
        atomic_list_concat(Codes, ;, Selection),
        format("\e[~wm~@\e[0m", [Selection, format(Format, Arguments)])
    ;   format(Format, Arguments)
    ).

rendition(Attribute, Code) :-
    (   Attribute =.. [Layer, Colour],
        memberchk(Layer-Base, [fg-30, bg-40, hfg-90, hbg-100])
    ->  once(nth0(Index, [black, red, green, yellow, blue, magenta, cyan, white], Colour)),
        Code is Base + Index
    ;   memberchk(Attribute-Code, [bold-1, faint-2, italic-3, underline-4, negative-7, crossed_out-9])
    ).
