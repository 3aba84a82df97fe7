/* ECLiPSe's printf. A directive is `%`, the flags `-`, `+` and `0`, a width, a
   precision and a letter; a width or precision of `*` is taken from the arguments. */

:- module(eclipse_printf, [printf/2, printf/3, sprintf/3]).
:- autoloadable(false).

%!  printf(+Format, +Arguments) is det.
%   Prints Arguments, a list or one other term, as Format says.
printf(Format, Arguments) :- printf(output, Format, Arguments).

%!  printf(+Stream, +Format, +Arguments) is det.
%   As printf/2, on Stream.
printf(Name, Format, Arguments) :-
    stream(Name, Out),
    atom_codes(Format, Codes),
    ( is_list(Arguments) -> List = Arguments ; List = [Arguments] ),
    emit(Codes, Out, List).

%!  sprintf(-String, +Format, +Arguments) is det.
%   String is what printf/2 would print.
sprintf(String, Format, Arguments) :- with_output_to(string(String), printf(Format, Arguments)).

stream(Name, Out) :-
    (   ( Name == output ; Name == log_output ) -> current_output(Out)
    ;   Name == stdout -> Out = user_output
    ;   ( Name == error ; Name == stderr ; Name == warning_output ) -> Out = user_error
    ;   Out = Name
    ).

emit([], _, Arguments) :-
    ( Arguments == [] -> true ; throw(error(format('too many arguments'), _)) ).
emit([Code|Codes], Out, Arguments0) :-
    (   Code \== 0'%
    ->  format(Out, "~c", [Code]),
        emit(Codes, Out, Arguments0)
    ;   directive(Directive, Codes, Rest)
    ->  perform(Directive, Out, Arguments0, Arguments),
        emit(Rest, Out, Arguments)
    ;   atom_codes(Unknown, [Code|Codes]),
        domain_error(printf_directive, Unknown)
    ).

directive(directive(Flags, Width, Precision, Letter)) -->
    among(`-+0`, Flags),
    amount(Width),
    ( "." -> amount(Precision) ; { Precision = none } ),
    among(`DGIMNOPQTUVWKC_lmv`, Modifiers),
    [Code],
    { char_code(Written, Code), memberchk(Written, [w,q,p,k,a,s,d,f,e,g,x,o,r,c,i,n,t,b,'%']) },
    { Written == w, memberchk(0'Q, Modifiers) -> Letter = q ; Letter = Written }.

among(Allowed, Codes) -->
    (   [Code], { memberchk(Code, Allowed) }
    ->  { Codes = [Code|Rest] }, among(Allowed, Rest)
    ;   { Codes = [] }
    ).

amount(Amount) -->
    (   "*"
    ->  { Amount = argument }
    ;   among(`0123456789`, Digits),
        { Digits == [] -> Amount = none ; number_codes(Amount, Digits) }
    ).

perform(directive(Flags, Width0, Precision0, Letter), Out) -->
    resolved(Width0, Width),
    resolved(Precision0, Precision),
    (   { repeats(Letter, Code) }
    ->  ( { var(Code) } -> argument(Code) ; [] ),
        { given(Width, 1, Count), format(Out, "~*c", [Count, Code]) }
    ;   { Letter == b }
    ->  { flush_output(Out) }
    ;   argument(X),
        {   conversion(Letter, Width, Precision, X, Format, Arguments),
            format(string(Text), Format, Arguments),
            ( memberchk(Letter, [a,s,d,f,e,g,x,o]) -> given(Width, 0, Columns) ; Columns = 0 ),
            padded(Out, Flags, Columns, X, Text)
        }
    ).

resolved(Amount0, Amount) --> ( { Amount0 == argument } -> argument(Amount) ; { Amount = Amount0 } ).

argument(X) --> ( [X] -> [] ; { throw(error(format('too few arguments'), _)) } ).

given(Amount, Default, Value) :- ( Amount == none -> Value = Default ; Value = Amount ).

repeats(n, 0'\n).
repeats(t, 0'\t).
repeats('%', 0'%).
repeats(c, _).

conversion(w, _, _, X, "~w", [X]).
conversion(q, _, _, X, "~q", [X]).
conversion(p, _, _, X, "~p", [X]).
conversion(k, _, _, X, "~k", [X]).
conversion(a, _, _, X, "~w", [X]).
conversion(s, _, _, X, "~w", [X]).
conversion(i, _, _, _, "", []).
conversion(d, _, _, X, "~d", [X]) :- must_be(integer, X).
conversion(x, _, _, X, "~16r", [X]).
conversion(o, _, _, X, "~8r", [X]).
conversion(r, Radix, _, X, "~*r", [Base, X]) :- given(Radix, 8, Base).
conversion(f, _, Precision, X, "~*f", [Digits, X]) :- given(Precision, 6, Digits).
conversion(e, _, Precision, X, "~*e", [Digits, X]) :- given(Precision, 6, Digits).
conversion(g, _, _, X, "~w", [X]).

padded(Out, Flags, Columns, X, Text) :-
    (   string_concat("-", Digits, Text), number(X) -> Sign = "-"
    ;   memberchk(0'+, Flags), number(X) -> Sign = "+", Digits = Text
    ;   Sign = "", Digits = Text
    ),
    string_length(Sign, SignLength),
    string_length(Digits, Length),
    Spare is max(0, Columns - SignLength - Length),
    (   memberchk(0'-, Flags) -> format(Out, "~w~w~*c", [Sign, Digits, Spare, 0'\s])
    ;   memberchk(0'0, Flags) -> format(Out, "~w~*c~w", [Sign, Spare, 0'0, Digits])
    ;   format(Out, "~*c~w~w", [Spare, 0'\s, Sign, Digits])
    ).
