/* Grammar rules for white space, numbers and words in a list of codes. All but
   string//1 take as much as they can and leave no choice. */

:- module(dcg_basics,
          [ alpha_to_lower//1, atom//1, blank//0, blanks//0, blanks_to_nl//0,
            csym//1, csymf//1, digit//1, digits//1, eol//0, eos//0, float//1,
            integer//1, nonblank//1, nonblanks//1, number//1, prolog_var_name//1,
            remainder//1, string//1, string_without//2, white//0, whites//0,
            xdigit//1, xdigits//1, xinteger//1
          ]).
:- autoloadable(false).

%!  eos// is semidet.
%   The input has ended.
eos([], []).

%!  eol// is semidet.
%   A line end, or the end of the input.
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

%!  remainder(-Codes)// is det.
%   Codes is all the input that is left.
remainder(Rest, Rest, []).

%!  string(-Codes)// is nondet.
%   Any codes, as few as possible first.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%!  string_without(+Stops, -Codes)// is det.
%   The codes before the first that is in Stops, a string or a list.
string_without(Stops, Codes) -->
    { string(Stops) -> string_codes(Stops, StopCodes) ; StopCodes = Stops },
    until(StopCodes, Codes).

until(Stops, [Code|Codes]) --> [Code], { \+ memberchk(Code, Stops) }, !, until(Stops, Codes).
until(_, []) --> [].

%!  blank// is semidet.
%   One white space character, line ends included.
blank --> [Code], { nonvar(Code), code_type(Code, space) }.

%!  blanks// is det.
%   Any white space.
blanks --> ( blank -> blanks ; [] ).

%!  blanks_to_nl// is semidet.
%   White space up to and including a newline, or up to the end of the input.
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

%!  white// is semidet.
%   One space or tab.
white --> [Code], { nonvar(Code), code_type(Code, white) }.

%!  whites// is det.
%   Any spaces and tabs.
whites --> ( white -> whites ; [] ).

%!  nonblank(?Code)// is semidet.
%   One visible character.
nonblank(Code) --> [Code], { code_type(Code, graph) }.

%!  nonblanks(?Codes)// is det.
%   Any visible characters.
nonblanks([Code|Codes]) --> nonblank(Code), !, nonblanks(Codes).
nonblanks([]) --> [].

%!  alpha_to_lower(?Lower)// is semidet.
%   One letter, which is Lower in lower case.
alpha_to_lower(Lower) -->
    [Code],
    {   var(Code)
    ->  Code = Lower
    ;   code_type(Code, upper(Small))
    ->  Lower = Small
    ;   code_type(Code, alnum),
        \+ code_type(Code, digit),
        Lower = Code
    }.

%!  csym(?Code)// is semidet.
%   One letter, digit or underscore.
csym(Code) --> [Code], { nonvar(Code), code_type(Code, csym) }.

%!  csymf(?Code)// is semidet.
%   One letter or underscore.
csymf(Code) --> [Code], { nonvar(Code), code_type(Code, csymf) }.

%!  prolog_var_name(-Name)// is semidet.
%   The name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    csymf(First),
    { First == 0'_ -> true ; code_type(First, upper) },
    symbols(Rest),
    { atom_codes(Name, [First|Rest]) }.

symbols([Code|Codes]) --> csym(Code), !, symbols(Codes).
symbols([]) --> [].

%!  atom(+Atom)// is det.
%   The characters of Atom.
atom(Atom) --> { must_be(nonvar, Atom) }, formatted("~w", Atom).

formatted(Format, Value, List, Rest) :-
    format(codes(Codes), Format, [Value]),
    append(Codes, Rest, List).

%!  digit(?Code)// is semidet.
%   One decimal digit.
digit(Code) --> [Code], { code_type(Code, digit) }.

%!  digits(?Codes)// is det.
%   Any decimal digits.
digits([Code|Codes]) --> digit(Code), !, digits(Codes).
digits([]) --> [].

%!  integer(?Integer)// is semidet.
%   A decimal integer with an optional sign.
integer(Integer) -->
    (   { nonvar(Integer) }
    ->  formatted("~d", Integer)
    ;   signed_digits(Codes, []),
        { number_codes(Integer, Codes) }
    ).

signed_digits(Codes, Tail) -->
    (   "-" -> { Codes = [0'-|Digits] }
    ;   "+" -> { Codes = Digits }
    ;   { Codes = Digits }
    ),
    some_digits(Digits, Tail).

some_digits([Code|Codes], Tail) -->
    digit(Code),
    ( some_digits(Codes, Tail) -> [] ; { Codes = Tail } ).

%!  number(?Number)// is semidet.
%   An integer, or a float with a fraction or an exponent.
number(Number) -->
    (   { nonvar(Number) }
    ->  { must_be(number, Number) },
        formatted("~w", Number)
    ;   signed_digits(Codes, Fraction),
        ( ".", some_digits(Digits, Exponent) -> { Fraction = [0'.|Digits] } ; { Fraction = Exponent } ),
        ( ( "e" ; "E" ) -> { Exponent = [0'e|Power] }, signed_digits(Power, []) ; { Exponent = [] } ),
        { number_codes(Number, Codes) }
    ).

%!  float(?Float)// is semidet.
%   A number with a fraction or an exponent.
float(Float) --> number(Float), { float(Float) }.

%!  xdigit(-Weight)// is semidet.
%   One hexadecimal digit, worth Weight.
xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.

%!  xdigits(-Weights)// is det.
%   Any hexadecimal digits.
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

%!  xinteger(?Integer)// is semidet.
%   A hexadecimal integer with an optional sign.
xinteger(Integer) -->
    (   { nonvar(Integer) }
    ->  formatted("~16r", Integer)
    ;   ( "-" -> { Sign = -1 } ; "+" -> { Sign = 1 } ; { Sign = 1 } ),
        xdigits([First|Weights]),
        { foldl(shift_in, Weights, First, Size), Integer is Sign * Size }
    ).

shift_in(Weight, Value0, Value) :- Value is Value0 * 16 + Weight.
