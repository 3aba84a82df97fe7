/* Edinburgh-style formatted output. Directives: %w writes, %p prints, %d displays, %s writes
   codes, %n writes one code, %r repeats, %f flushes, and %Nl, %Nr and %Nc align in N
   columns. Escapes: \n, \l, \r, \t, \\, \% and \DDD for a decimal code. */

:- module(writef, [swritef/2, swritef/3, writef/1, writef/2]).

%!  writef(+Format) is det.
%   Writes Format with its escapes replaced.
writef(Format) :- writef(Format, []).

%!  writef(+Format, +Arguments) is det.
%   Writes Format with its escapes and directives replaced.
writef(Format, Arguments) :-
    ( is_list(Format) -> text_to_string(Format, Text) ; Text = Format ),
    atom_codes(Text, Codes),
    emit(Codes, Arguments).

%!  swritef(-String, +Format) is det.
%   String is what writef/1 would write.
swritef(String, Format) :- swritef(String, Format, []).

%!  swritef(-String, +Format, +Arguments) is det.
%   String is what writef/2 would write.
swritef(String, Format, Arguments) :- with_output_to(string(String), writef(Format, Arguments)).

emit([], _).
emit([Code|Codes], Arguments) :-
    (   Code == 0'%, directive(Arguments, Left, Goal, Codes, Rest)
    ->  call(Goal)
    ;   Left = Arguments,
        ( Code == 0'\\, escape(Meant, Codes, Rest) -> true ; Meant = Code, Rest = Codes ),
        format("~c", [Meant])
    ),
    emit(Rest, Left).

directive([X|Left], Left, write(X)) --> "w".
directive([X|Left], Left, print(X)) --> "p".
directive([X|Left], Left, display(X)) --> "d".
directive([X|Left], Left, format("~s", [X])) --> "s".
directive([X|Left], Left, format("~c", [X])) --> "n".
directive([X, Times|Left], Left, forall(between(1, Times, _), write(X))) --> "r".
directive(Left, Left, flush_output) --> "f".
directive([X|Left], Left, aligned(Side, Width, X)) -->
    decimal(3, Width),
    [Letter],
    { char_code(Char, Letter), downcase_atom(Char, Side), memberchk(Side, [l, r, c]) }.

escape(0'\n) --> ( "n" ; "l" ).
escape(0'\r) --> "r".
escape(0'\t) --> "t".
escape(0'\\) --> "\\".
escape(0'%) --> "%".
escape(Code) --> decimal(3, Code).

decimal(Most, Value) --> digit(First), more_digits(Most, First, Value).

more_digits(Most, Value0, Value) -->
    (   { Most > 1 }, digit(Digit)
    ->  { Value1 is Value0 * 10 + Digit, Fewer is Most - 1 },
        more_digits(Fewer, Value1, Value)
    ;   { Value = Value0 }
    ).

digit(Weight) --> [Code], { code_type(Code, digit(Weight)) }.

aligned(Side, Width, Term) :-
    format(string(Text), "~w", [Term]),
    string_length(Text, Length),
    Spare is max(0, Width - Length),
    ( Side == l -> Before = 0 ; Side == r -> Before = Spare ; Before is Spare // 2 ),
    After is Spare - Before,
    tab(Before), write(Text), tab(After).
