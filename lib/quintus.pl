/* Names from Quintus Prolog that older programs use. */

:- module(quintus,
          [ abs/2, acos/2, asin/2, atan/2, atan2/3, ceiling/2, cos/2, floor/2, log/2,
            log10/2, pow/3, round/2, sign/2, sin/2, sqrt/2, tan/2,
            atom_char/2, compile/1, date/1, genarg/3, mode/1, no_style_check/1,
            on_exception/3, otherwise/0, prolog_flag/2, raise_exception/1, simple/1,
            skip_line/0, skip_line/1
          ]).

:- meta_predicate compile(:), on_exception(+, 0, 0).

%!  abs(+X, -Y) is det.
%   Y is abs(X).
abs(X, Y) :- Y is abs(X).

%!  acos(+X, -Y) is det.
%   Y is acos(X).
acos(X, Y) :- Y is acos(X).

%!  asin(+X, -Y) is det.
%   Y is asin(X).
asin(X, Y) :- Y is asin(X).

%!  atan(+X, -Y) is det.
%   Y is atan(X).
atan(X, Y) :- Y is atan(X).

%!  ceiling(+X, -Y) is det.
%   Y is ceiling(X).
ceiling(X, Y) :- Y is ceiling(X).

%!  cos(+X, -Y) is det.
%   Y is cos(X).
cos(X, Y) :- Y is cos(X).

%!  floor(+X, -Y) is det.
%   Y is floor(X).
floor(X, Y) :- Y is floor(X).

%!  log(+X, -Y) is det.
%   Y is log(X).
log(X, Y) :- Y is log(X).

%!  log10(+X, -Y) is det.
%   Y is log10(X).
log10(X, Y) :- Y is log10(X).

%!  round(+X, -Y) is det.
%   Y is round(X).
round(X, Y) :- Y is round(X).

%!  sign(+X, -Y) is det.
%   Y is sign(X).
sign(X, Y) :- Y is sign(X).

%!  sin(+X, -Y) is det.
%   Y is sin(X).
sin(X, Y) :- Y is sin(X).

%!  sqrt(+X, -Y) is det.
%   Y is sqrt(X).
sqrt(X, Y) :- Y is sqrt(X).

%!  tan(+X, -Y) is det.
%   Y is tan(X).
tan(X, Y) :- Y is tan(X).

%!  atan2(+Y, +X, -Angle) is det.
%   Angle is atan2(Y, X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

%!  pow(+X, +Y, -Power) is det.
%   Power is X ** Y.
pow(X, Y, Power) :- Power is X ** Y.

%!  atom_char(?Char, ?Code) is det.
%   Another name for char_code/2.
atom_char(Char, Code) :- char_code(Char, Code).

%!  compile(:Files) is det.
%   Another name for consult/1.
compile(Files) :- consult(Files).

%!  date(-Date) is det.
%   Date is today in UTC, as date(Year, Month, Day).
date(date(Year, Month, Day)) :-
    get_time(Now),
    stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), 0).

%!  genarg(?Index, +Term, ?Argument) is nondet.
%   Another name for arg/3.
genarg(Index, Term, Argument) :- arg(Index, Term, Argument).

%!  mode(+Modes) is det.
%   Accepts a mode declaration, which has no effect.
mode(_).

%!  no_style_check(+Style) is det.
%   Switches off the warning single_var or discontiguous.
no_style_check(Style) :-
    ( Style == single_var -> style_check(-singleton) ; style_check(-Style) ).

%!  on_exception(?Ball, :Goal, :Recovery) is nondet.
%   As catch(Goal, Ball, Recovery).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).

%!  raise_exception(+Ball) is det.
%   Another name for throw/1.
raise_exception(Ball) :- throw(Ball).

%!  otherwise is det.
%   Succeeds; reads well as the last condition of a chain.
otherwise.

%!  prolog_flag(?Flag, ?Value) is nondet.
%   Another name for current_prolog_flag/2.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).

%!  simple(@Term) is semidet.
%   Term is not a compound.
simple(Term) :- \+ compound(Term).

%!  skip_line is det.
%   Reads past the next newline of the current input.
skip_line :- current_input(In), skip_line(In).

%!  skip_line(+Stream) is det.
%   Reads past the next newline of Stream.
skip_line(In) :- read_line_to_string(In, _).
