/* Names from Edinburgh Prolog that older programs use. */

:- module(edinburgh,
          [abolish/2, display/1, display/2, displayq/1, displayq/2, reconsult/1, unknown/2]).

:- meta_predicate abolish(:, +), reconsult(:).

%!  abolish(:Name, +Arity) is det.
%   Another form of abolish(Name/Arity).
abolish(Module:Name, Arity) :- abolish(Module:Name/Arity).

%!  display(@Term) is det.
%   Writes Term without operators.
display(Term) :- current_output(Out), display(Out, Term).

%!  display(+Stream, @Term) is det.
%   Writes Term to Stream without operators.
display(Out, Term) :- write_term(Out, Term, [quoted(true), ignore_ops(true)]).

%!  displayq(@Term) is det.
%   Another name for display/1.
displayq(Term) :- display(Term).

%!  displayq(+Stream, @Term) is det.
%   Another name for display/2.
displayq(Out, Term) :- display(Out, Term).

%!  reconsult(:Files) is det.
%   Another name for consult/1.
reconsult(Files) :- consult(Files).

%!  unknown(-Old, +New) is det.
%   Reads and sets what an unknown procedure does: `fail`, or `trace` for an error.
unknown(Old, New) :-
    current_prolog_flag(unknown, Flag),
    ( Flag == error -> Old = trace ; Old = Flag ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).
