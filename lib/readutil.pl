/* Reading whole files and streams. read_line_to_string/2 and read_line_to_codes/2
   are native. */

:- module(read_util,
          [ read_file_to_codes/3, read_file_to_string/3, read_file_to_terms/3,
            read_line_to_codes/3, read_stream_to_codes/2, read_stream_to_codes/3
          ]).

%!  read_line_to_codes(+Stream, -Codes, ?Tail) is det.
%   Codes is the next line with its newline, then Tail; at the end of the input Tail is [].
read_line_to_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code),
    (   Code =:= -1 -> Tail = [], Codes = []
    ;   Code =:= 0'\n -> Codes = [Code|Tail]
    ;   Codes = [Code|Rest], read_line_to_codes(Stream, Rest, Tail)
    ).

%!  read_stream_to_codes(+Stream, -Codes) is det.
%   Codes is all that is left of Stream.
read_stream_to_codes(Stream, Codes) :-
    (   stream_property(Stream, type(binary))
    ->  get_byte(Stream, Byte),
        bytes(Byte, Stream, Codes)
    ;   read_string(Stream, _, Text),
        string_codes(Text, Codes)
    ).

bytes(Byte, Stream, Bytes) :-
    (   Byte =:= -1
    ->  Bytes = []
    ;   Bytes = [Byte|Rest],
        get_byte(Stream, Next),
        bytes(Next, Stream, Rest)
    ).

%!  read_stream_to_codes(+Stream, -Codes, ?Tail) is det.
%   Codes is all that is left of Stream, then Tail.
read_stream_to_codes(Stream, Codes, Tail) :-
    read_stream_to_codes(Stream, Read),
    append(Read, Tail, Codes).

%!  read_file_to_string(+File, -String, +Options) is det.
%   String is the text of File; Options are those of open/4 and absolute_file_name/3.
read_file_to_string(File, String, Options) :-
    reading(File, Options, In, read_string(In, _, Text)),
    String = Text.

%!  read_file_to_codes(+File, -Codes, +Options) is det.
%   Codes is the text of File, then the Tail of an option tail(Tail).
read_file_to_codes(File, Codes, Options) :-
    reading(File, Options, In, read_stream_to_codes(In, Read)),
    ended(Read, Options, Codes).

%!  read_file_to_terms(+File, -Terms, +Options) is det.
%   Terms are the terms in File, then the Tail of an option tail(Tail).
read_file_to_terms(File, Terms, Options) :-
    include(reader_option, Options, ReadOptions),
    reading(File, Options, In, read_terms(In, ReadOptions, Read)),
    ended(Read, Options, Terms).

read_terms(In, Options, Terms) :-
    read_term(In, Term, Options),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term|Rest],
        read_terms(In, Options, Rest)
    ).

ended(Read, Options, List) :-
    ( memberchk(tail(Tail), Options) -> append(Read, Tail, List) ; List = Read ).

reading(File, Options, In, Goal) :-
    must_be(list, Options),
    include(path_option, Options, PathOptions),
    absolute_file_name(File, Path, [access(read)|PathOptions]),
    include(open_option, Options, OpenOptions),
    setup_call_cleanup(open(Path, read, In, OpenOptions), Goal, close(In)).

path_option(extensions(_)).
path_option(file_type(_)).
path_option(relative_to(_)).
path_option(file_errors(_)).

open_option(encoding(_)).
open_option(type(_)).
open_option(bom(_)).

reader_option(module(_)).
reader_option(double_quotes(_)).
reader_option(syntax_errors(_)).
