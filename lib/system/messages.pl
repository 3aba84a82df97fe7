% Messages as lists of lines, and the hooks through which a program words or takes them.

:- module('$messages',
          [ print_message_lines/3, message_to_codes/3, message_to_string/2, '$offer_message'/4 ]).

% Text is what to print for Term, which reads Default unless the program words it. Fails if
% message_hook/3 takes the message.
'$offer_message'(Term, Kind, Default, Text) :-
    message_lines(Term, Default, Lines),
    \+ user:message_hook(Term, Kind, Lines),
    lines_text(Lines, Text).

message_lines(Term, Default, Lines) :-
    (   nonvar(Term), own_lines(Term, Own)
    ->  Lines = Own
    ;   Lines = ['~w'-[Default]]
    ).

own_lines(Term, Lines) :- prolog:message(Term, Lines, []).
own_lines(error(Formal, _), Lines) :- nonvar(Formal), prolog:error_message(Formal, Lines, []).
own_lines(format(Format, Arguments), [Format-Arguments]).

lines_text(Lines, Text) :- with_output_to(string(Text), maplist(write_element, Lines)).

write_element(Element) :- var(Element), !, instantiation_error(Element).
write_element(nl) :- !, nl.
write_element(Format-Arguments) :- !, format(Format, Arguments).
write_element(ansi(_, Format, Arguments)) :- !, format(Format, Arguments).
write_element(url(Place)) :- !, write(Place).
write_element(Element) :- memberchk(Element, [flush, at_same_line, begin(_, _), end(_)]), !.
write_element(Format) :- format(Format, []).

%!  print_message_lines(+Stream, +Prefix, +Lines) is det.
%   Prints the elements of a message, with a prefix or `kind(Kind)` before each line.
print_message_lines(Stream, Prefix, Lines) :-
    ( append(Front, [Last], Lines), Last == nl -> true ; Front = Lines ),
    lines_text(Front, Text),
    split_string(Text, "\n", "", Parts),
    prefix_format(Prefix, Format),
    forall(member(Part, Parts),
           ( format(Stream, '~N', []), format(Stream, Format, []), format(Stream, '~w~n', [Part]) )).

prefix_format(kind(error), 'ERROR: ') :- !.
prefix_format(kind(warning), 'Warning: ') :- !.
prefix_format(kind(_), '% ') :- !.
prefix_format(Format, Format).

%!  message_to_string(+Term, -String) is det.
%   The words that print_message/2 has for a term.
message_to_string(Term, String) :-
    '$message_text'(Term, Default),
    message_lines(Term, Default, Lines),
    lines_text(Lines, String).

%!  message_to_codes(+Kind, +Term, -Codes) is det.
%   As message_to_string/2, giving character codes.
message_to_codes(_, Term, Codes) :- message_to_string(Term, String), string_codes(String, Codes).
