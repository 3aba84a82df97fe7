/* Small built-ins of ECLiPSe that SWI-Prolog lacks. */

:- module(eclipse_kernel,
          [ arity/2, between/4, block/3, comment/2, concat_string/2, concat_strings/3,
            cputime/1, dbgcomp/0, decval/1, exit_block/1, flush/1, frandom/1, getval/2,
            incval/1, integer_atom/2, join_string/3, nodbgcomp/0, pragma/1,
            setval/2, string_list/2
          ]).
:- autoloadable(false).

:- meta_predicate block(0, ?, 0).

:- dynamic stored/2.

%!  setval(+Name, @Value) is det.
%   Stores a copy of Value under Name, an atom or a cell such as a(3); backtracking keeps it.
setval(Name, Value) :-
    must_be(ground, Name),
    retractall(stored(Name, _)),
    copy_term_nat(Value, Copy),
    assertz(stored(Name, Copy)).

%!  getval(+Name, -Value) is semidet.
%   Value is a copy of what is stored under Name.
getval(Name, Value) :-
    must_be(ground, Name),
    ( stored(Name, Stored) -> Value = Stored ; existence_error(variable, Name) ).

%!  incval(+Name) is det.
%   Adds 1 to the number stored under Name.
incval(Name) :- add(Name, 1).

%!  decval(+Name) is det.
%   Subtracts 1 from the number stored under Name.
decval(Name) :- add(Name, -1).

add(Name, Change) :-
    getval(Name, Old),
    New is Old + Change,
    setval(Name, New).

%!  between(+From, +To, +Step, -I) is nondet.
%   I goes from From to To by Step.
between(From, To, Step, I) :- eclipse_loops:stepping(From, To, Step, I).

%!  block(:Goal, ?Tag, :Recovery) is nondet.
%   Another name for catch/3.
block(Goal, Tag, Recovery) :- catch(Goal, Tag, Recovery).

%!  exit_block(+Tag) is det.
%   Another name for throw/1.
exit_block(Tag) :- throw(Tag).

%!  concat_string(+Parts, -String) is det.
%   String is the text of Parts, joined.
concat_string(Parts, String) :- join_string(Parts, "", String).

%!  concat_strings(+Front, +Back, -String) is det.
%   String is Front followed by Back.
concat_strings(Front, Back, String) :- concat_string([Front, Back], String).

%!  join_string(+Parts, +Glue, -String) is det.
%   String is the text of Parts with Glue between them.
join_string(Parts, Glue, String) :-
    atomic_list_concat(Parts, Glue, Atom),
    atom_string(Atom, String).

%!  string_list(?String, ?Codes) is det.
%   Another name for string_codes/2.
string_list(String, Codes) :- string_codes(String, Codes).

%!  integer_atom(?Integer, ?Atom) is semidet.
%   Atom is Integer written in decimal.
integer_atom(Integer, Atom) :-
    ( var(Atom) -> format(atom(Atom), "~d", [Integer]) ; atom_number(Atom, Integer), integer(Integer) ).

%!  arity(+Term, -Arity) is det.
%   Term has Arity arguments; for an array, that is its length.
arity(Term, Arity) :- functor(Term, _, Arity).

%!  cputime(-Seconds) is det.
%   The process has used this much processor time.
cputime(Seconds) :- Seconds is cputime.

%!  frandom(-Float) is det.
%   Float is uniform between 0 and 1.
frandom(X) :- X is random_float.

%!  flush(+Stream) is det.
%   Flushes Stream, which may have one of ECLiPSe's names.
flush(Name) :-
    eclipse_printf:stream(Name, Out),
    flush_output(Out).

%!  nodbgcomp is det.
%   Accepted; the compiler has one mode.
nodbgcomp.

%!  dbgcomp is det.
%   Accepted; the compiler has one mode.
dbgcomp.

%!  pragma(+Setting) is det.
%   Accepted; the compiler has one mode.
pragma(_).

%!  comment(+Kind, +Text) is det.
%   A structured comment, which has no effect.
comment(_, _).
