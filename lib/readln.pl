/* Reading a line as a list of words. */

:- module(readln, [readln/1]).

%!  readln(-Words) is det.
%   Words are the words, numbers and punctuation marks of the next line of the current input.
readln(Words) :-
    read_line_to_codes(current_input, Line),
    (   Line == end_of_file
    ->  Words = []
    ;   phrase(words(Read), Line),
        Words = Read
    ).

words(Words) --> [Code], { code_type(Code, space) }, !, words(Words).
words([Word|Words]) --> word(Codes), !, { name(Word, Codes) }, words(Words).
words([]) --> [].

word(Codes) --> run(digit, Whole), ".", run(digit, Fraction), { append(Whole, [0'.|Fraction], Codes) }.
word(Codes) --> run(csym, Codes).
word([Code]) --> [Code].

run(Type, [Code|Codes]) -->
    [Code],
    { code_type(Code, Type) },
    ( run(Type, Codes) -> [] ; { Codes = [] } ).
