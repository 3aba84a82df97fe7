/* Names from earlier versions of SWI-Prolog that older programs use. */

:- module(backward_compatibility,
          [ 'C'/3, checklist/2, concat/3, concat_atom/2, concat_atom/3, feature/2,
            flush/0, free_variables/2, hash_term/2, merge/3, merge_set/3,
            proper_list/1, set_feature/2, sformat/2, sformat/3, string_to_atom/2,
            string_to_list/2, sublist/3, substring/4, write_ln/1
          ]).

:- meta_predicate checklist(1, +), sublist(1, +, ?).

%!  'C'(?List, ?Head, ?Tail) is semidet.
%   List is [Head|Tail].
'C'([Head|Tail], Head, Tail).

%!  checklist(:Goal, ?List) is nondet.
%   Another name for maplist/2.
checklist(Goal, List) :- maplist(Goal, List).

%!  sublist(:Goal, +List, -Included) is det.
%   Another name for include/3.
sublist(Goal, List, Included) :- include(Goal, List, Included).

%!  concat(?Front, ?Back, ?Whole) is nondet.
%   Another name for atom_concat/3.
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

%!  concat_atom(+Parts, -Atom) is det.
%   Another name for atomic_list_concat/2.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).

%!  concat_atom(?Parts, +Separator, ?Atom) is det.
%   Another name for atomic_list_concat/3.
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

%!  feature(?Flag, ?Value) is nondet.
%   Another name for current_prolog_flag/2.
feature(Flag, Value) :- current_prolog_flag(Flag, Value).

%!  set_feature(+Flag, +Value) is det.
%   Another name for set_prolog_flag/2.
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).

%!  flush is det.
%   Another name for flush_output/0.
flush :- flush_output.

%!  free_variables(@Term, -Variables) is det.
%   Another name for term_variables/2.
free_variables(Term, Variables) :- term_variables(Term, Variables).

%!  hash_term(@Term, -Hash) is det.
%   Another name for term_hash/2.
hash_term(Term, Hash) :- term_hash(Term, Hash).

%!  merge(+List1, +List2, -Merged) is det.
%   Merges two sorted lists, keeping duplicates.
merge(Xs, Ys, Merged) :-
    (   Xs = [X|Xs1], Ys = [Y|Ys1]
    ->  (   X @=< Y
        ->  Merged = [X|Rest], merge(Xs1, Ys, Rest)
        ;   Merged = [Y|Rest], merge(Xs, Ys1, Rest)
        )
    ;   append(Xs, Ys, Merged)
    ).

%!  merge_set(+Set1, +Set2, -Union) is det.
%   Another name for ord_union/3.
merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).

%!  proper_list(@Term) is semidet.
%   Another name for is_list/1.
proper_list(Term) :- is_list(Term).

%!  sformat(-String, +Format) is det.
%   String is what format/1 would print.
sformat(String, Format) :- sformat(String, Format, []).

%!  sformat(-String, +Format, +Arguments) is det.
%   String is what format/2 would print.
sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

%!  string_to_atom(?String, ?Atom) is det.
%   As atom_string/2, with the arguments swapped.
string_to_atom(String, Atom) :- atom_string(Atom, String).

%!  string_to_list(?String, ?Codes) is det.
%   Another name for string_codes/2.
string_to_list(String, Codes) :- string_codes(String, Codes).

%!  substring(+String, +Start, +Length, -Part) is semidet.
%   Part is Length characters of String from position Start, counting from 1.
substring(String, Start, Length, Part) :-
    Before is Start - 1,
    sub_string(String, Before, Length, _, Part).

%!  write_ln(@Term) is det.
%   Another name for writeln/1.
write_ln(Term) :- writeln(Term).
