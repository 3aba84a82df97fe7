/* The older names for reading from and writing to lists of codes. */

:- module(charsio,
          [ atom_to_chars/2, format_to_chars/3, open_chars_stream/2, read_from_chars/2,
            read_term_from_chars/3, with_output_to_chars/2, write_to_chars/2
          ]).

:- meta_predicate with_output_to_chars(0, -).

%!  atom_to_chars(+Atom, -Codes) is det.
%   Codes is what write/1 writes for Atom.
atom_to_chars(Atom, Codes) :- write_to_codes(Atom, Codes).

%!  write_to_chars(+Term, -Codes) is det.
%   As write_to_codes/2.
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).

%!  format_to_chars(+Template, +Arguments, -Codes) is det.
%   As format_to_codes/3.
format_to_chars(Template, Arguments, Codes) :- format_to_codes(Template, Arguments, Codes).

%!  with_output_to_chars(:Goal, -Codes) is semidet.
%   As with_output_to_codes/2.
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).

%!  open_chars_stream(+Codes, -Stream) is det.
%   As open_string/2.
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

%!  read_from_chars(+Codes, -Term) is det.
%   Term is what Codes reads as.
read_from_chars(Codes, Term) :- read_term_from_atom(Codes, Term, []).

%!  read_term_from_chars(+Codes, -Term, +Options) is det.
%   As read_from_chars/2, with the options of read_term/2.
read_term_from_chars(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).
