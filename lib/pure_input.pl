/* Running a grammar over a file or stream. phrase_from_file/2,3 and
   phrase_from_stream/2 read all the text first, which is faster than a lazy list. */

:- module(pure_input,
          [ lazy_list_character_count//1, lazy_list_location//1, phrase_from_file/2,
            phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
            syntax_error//1
          ]).

:- meta_predicate
    phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%!  phrase_from_file(:Grammar, +File) is nondet.
%   Grammar matches the whole text of File.
phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

%!  phrase_from_file(:Grammar, +File, +Options) is nondet.
%   As phrase_from_file/2, with the Options of open/4.
phrase_from_file(Grammar, File, Options) :-
    setup_call_cleanup(open(File, read, In, Options), read_stream_to_codes(In, Codes), close(In)),
    absolute_file_name(File, Path),
    parse(Grammar, file(Path), Codes).

%!  phrase_from_stream(:Grammar, +Stream) is nondet.
%   Grammar matches all that is left of Stream.
phrase_from_stream(Grammar, In) :-
    read_stream_to_codes(In, Codes),
    parse(Grammar, stream(In), Codes).

parse(Grammar, Source, Codes) :-
    ( nb_current('$pure_input', Outer) -> true ; Outer = [] ),
    b_setval('$pure_input', Source-Codes),
    phrase(Grammar, Codes),
    b_setval('$pure_input', Outer).

%!  stream_to_lazy_list(+Stream, -Codes) is det.
%   Codes is the text of Stream, read a line at a time as it is needed.
stream_to_lazy_list(In, Codes) :- lazy_list(read_line_to_codes(In), Codes).

%!  lazy_list_character_count(-Count)// is det.
%   Count characters come before this point; end_of_file-Left if the source is unknown.
lazy_list_character_count(Count, Here, Here) :-
    (   text_before(Here, _, Before)
    ->  length(Before, Count)
    ;   '$skip_list'(Left, Here, _),
        Count = end_of_file-Left
    ).

text_before(Here, Source, Before) :-
    nb_current('$pure_input', Source-Codes),
    proper_length(Here, Left),
    length(Codes, Total),
    Count is Total - Left,
    Count >= 0,
    length(Before, Count),
    append(Before, _, Codes).

%!  lazy_list_location(-Location)// is det.
%   Location is this point as file(Name, Line, Column, Count) or stream(Stream, Line, Column, Count).
lazy_list_location(Location, Here, Here) :-
    (   text_before(Here, Source, Before)
    ->  foldl(advance, Before, 1-0, Line-Column),
        length(Before, Count),
        Source =.. [Kind, Name],
        Location =.. [Kind, Name, Line, Column, Count]
    ;   lazy_list_character_count(Location, Here, _)
    ).

advance(Code, Line0-Column0, Line-Column) :-
    (   Code == 0'\n
    ->  Line is Line0 + 1, Column = 0
    ;   Line = Line0, Column is Column0 + 1
    ).

%!  syntax_error(+Error)// is det.
%   Raises a syntax error at this point of the input.
syntax_error(Error) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Error), Location)) }.
