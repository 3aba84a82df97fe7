/* Reading from and writing to lists of codes. */

:- module(codesio,
          [ format_to_codes/3, format_to_codes/4, open_codes_stream/2,
            read_from_codes/2, read_term_from_codes/3, with_output_to_codes/2,
            with_output_to_codes/3, write_term_to_codes/3, write_to_codes/2,
            write_to_codes/3
          ]).

:- meta_predicate with_output_to_codes(0, -), with_output_to_codes(0, -, ?).

%!  format_to_codes(+Format, +Arguments, -Codes) is det.
%   Codes is what format/2 would print.
format_to_codes(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).

%!  format_to_codes(+Format, +Arguments, -Codes, ?Tail) is det.
%   Codes is what format/2 would print, then Tail.
format_to_codes(Format, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Format, Arguments).

%!  write_to_codes(@Term, -Codes) is det.
%   Codes is what write/1 would print.
write_to_codes(Term, Codes) :- write_to_codes(Term, Codes, []).

%!  write_to_codes(@Term, -Codes, ?Tail) is det.
%   Codes is what write/1 would print, then Tail.
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), "~w", [Term]).

%!  write_term_to_codes(@Term, -Codes, +Options) is det.
%   Codes is what write_term/2 would print.
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), "~W", [Term, Options]).

%!  with_output_to_codes(:Goal, -Codes) is semidet.
%   Codes is what Goal prints.
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).

%!  with_output_to_codes(:Goal, -Codes, ?Tail) is semidet.
%   Codes is what Goal prints, then Tail.
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

%!  open_codes_stream(+Codes, -Stream) is det.
%   Stream reads Codes.
open_codes_stream(Codes, In) :- open_string(Codes, In).

%!  read_from_codes(+Codes, -Term) is det.
%   Term is read from Codes.
read_from_codes(Codes, Term) :- read_term_from_codes(Codes, Term, []).

%!  read_term_from_codes(+Codes, -Term, +Options) is det.
%   Term is read from Codes with the Options of read_term/2.
read_term_from_codes(Codes, Term, Options) :-
    atom_codes(Text, Codes),
    read_term_from_atom(Text, Term, Options).
