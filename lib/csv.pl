/* Comma-separated values (RFC 4180). A record is a term row(Field, ...). Options:
   separator(Code), ignore_quotes(Bool), strip(Bool), skip_header(Lead), convert(Bool),
   case(preserve, up or down), functor(Name), arity(Count), match_arity(Bool). */

:- module(csv,
          [ csv//1, csv//2, csv_options/2, csv_read_file/2, csv_read_file/3,
            csv_read_file_row/3, csv_read_row/3, csv_read_stream/3,
            csv_write_file/2, csv_write_file/3, csv_write_stream/3
          ]).

%!  csv_options(-Compiled, +Options) is det.
%   Compiled is Options in the form that csv_read_row/3 takes.
csv_options(csv_options(Syntax, Conversion, Shape, Header), Options) :-
    Syntax = syntax(Separator, IgnoreQuotes, Strip),
    Conversion = conversion(Convert, Case),
    Shape = shape(Functor, Arity, Match),
    option(separator(Separator), Options, 0',),
    option(ignore_quotes(IgnoreQuotes), Options, false),
    option(strip(Strip), Options, false),
    option(convert(Convert), Options, true),
    option(case(Case), Options, preserve),
    option(functor(Functor), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true),
    ( option(skip_header(Lead), Options) -> atom_codes(Lead, Header) ; Header = [] ),
    must_be(code, Separator),
    maplist(must_be(boolean), [IgnoreQuotes, Strip, Convert, Match]),
    must_be(oneof([preserve, up, down]), Case).

for_file(File, Options0, Options) :-
    (   \+ option(separator(_), Options0),
        file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  Options = [separator(0'\t)|Options0]
    ;   Options = Options0
    ).

%!  csv_read_file(+File, -Rows) is semidet.
%   Rows are the records of File.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

%!  csv_read_file(+File, -Rows, +Options) is semidet.
%   Rows are the records of File; a .tsv file is separated by tabs.
csv_read_file(File, Rows, Options0) :-
    for_file(File, Options0, Options),
    using(File, read, Options, In, csv_read_stream(In, Rows, Options)).

using(File, Mode, Options, Stream, Goal) :-
    ( option(encoding(Encoding), Options) -> Open = [encoding(Encoding)] ; Open = [] ),
    setup_call_cleanup(open(File, Mode, Stream, Open), Goal, close(Stream)).

%!  csv_read_stream(+Stream, -Rows, +Options) is semidet.
%   Rows are the records left in Stream.
csv_read_stream(In, Rows, Options) :-
    csv_options(Compiled, Options),
    read_stream_to_codes(In, Codes),
    table_rows(Compiled, Read, Codes, []),
    Rows = Read.

%!  csv_read_file_row(+File, -Row, +Options) is nondet.
%   Enumerates the records of File; the option line(Number) counts them from 1.
csv_read_file_row(File, Row, Options0) :-
    for_file(File, Options0, Options),
    csv_options(Compiled, Options),
    option(line(Line), Options, _),
    using(File, read, Options, In, each_row(In, Compiled, Line, Row)).

each_row(In, Compiled, Line, Row) :-
    between(1, inf, Number),
    (   csv_read_row(In, Read, Compiled), Read \== end_of_file
    ->  Line = Number, Row = Read
    ;   !, fail
    ).

%!  csv_read_row(+Stream, -Row, +Compiled) is semidet.
%   Row is the next record of Stream, or end_of_file.
csv_read_row(In, Row, Compiled) :-
    (   at_end_of_stream(In)
    ->  Row = end_of_file
    ;   Compiled = csv_options(syntax(_, IgnoreQuotes, _), _, _, _),
        record_text(In, IgnoreQuotes, 0, Codes),
        row(Compiled, Read, Codes, []),
        Row = Read
    ).

% A record goes on over lines while a quote is open.
record_text(In, IgnoreQuotes, Quotes0, Codes) :-
    read_line_to_codes(In, Line),
    (   Line == end_of_file
    ->  Codes = []
    ;   aggregate_all(count, member(0'", Line), Count),
        Quotes is Quotes0 + Count,
        (   IgnoreQuotes == false, Quotes mod 2 =:= 1
        ->  append(Line, [0'\n|More], Codes),
            record_text(In, IgnoreQuotes, Quotes, More)
        ;   Codes = Line
        )
    ).

%!  csv(?Rows)// is semidet.
%   Reads Rows, or writes them if they are ground.
csv(Rows) --> csv(Rows, []).

%!  csv(?Rows, +Options)// is semidet.
%   As csv//1, with Options.
csv(Rows, Options) -->
    { csv_options(Compiled, Options) },
    (   { ground(Rows) }
    ->  foldl(written_row(Compiled), Rows)
    ;   table_rows(Compiled, Rows)
    ).

table_rows(Compiled, Rows) -->
    { Compiled = csv_options(_, _, _, Header) },
    ( { Header == [] } -> [] ; header(Header) ),
    rows(Compiled, Rows).

header(Lead) -->
    (   literal(Lead) -> unquoted(none, _), end_of_record, header(Lead)
    ;   newline -> header(Lead)
    ;   []
    ).

rows(Compiled, Rows) -->
    (   \+ [_]
    ->  { Rows = [] }
    ;   row(Compiled, Row),
        { Rows = [Row|Rest] },
        rows(Compiled, Rest)
    ).

row(csv_options(Syntax, Conversion, shape(Functor, Arity, Match), _), Row) -->
    fields(Syntax, Conversion, Fields),
    {   Row =.. [Functor|Fields],
        length(Fields, Count),
        ( ( Count = Arity ; Match == false ) -> true ; domain_error(row_arity(Arity), Count) )
    }.

fields(Syntax, Conversion, [Field|Fields]) -->
    field(Syntax, Codes),
    { converted(Conversion, Codes, Field), Syntax = syntax(Separator, _, _) },
    (   [Separator]
    ->  fields(Syntax, Conversion, Fields)
    ;   end_of_record,
        { Fields = [] }
    ).

field(syntax(Separator, IgnoreQuotes, Strip), Codes) -->
    (   { IgnoreQuotes == false }, "\""
    ->  quoted(Codes)
    ;   unquoted(Separator, Raw),
        { Strip == true -> split_string(Raw, "", " \t", [Text]), string_codes(Text, Codes) ; Codes = Raw }
    ).

quoted(Codes) -->
    [Code],
    (   { Code \== 0'" } -> { Codes = [Code|Rest] }, quoted(Rest)
    ;   "\"" -> { Codes = [Code|Rest] }, quoted(Rest)
    ;   { Codes = [] }
    ).

unquoted(Separator, Codes) -->
    (   [Code], { Code \== Separator, Code \== 0'\n, Code \== 0'\r }
    ->  { Codes = [Code|Rest] },
        unquoted(Separator, Rest)
    ;   { Codes = [] }
    ).

end_of_record --> ( newline -> [] ; \+ [_] ).

newline --> ( "\r\n" -> [] ; "\n" -> [] ; "\r" ).

literal(Codes, List, Rest) :- append(Codes, Rest, List).

converted(conversion(Convert, Case), Codes, Field) :-
    ( Convert == true -> name(Value, Codes) ; atom_codes(Value, Codes) ),
    (   ( Case == preserve ; number(Value) ) -> Field = Value
    ;   Case == up -> upcase_atom(Value, Field)
    ;   downcase_atom(Value, Field)
    ).

%!  csv_write_file(+File, +Rows) is det.
%   Writes Rows to File.
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

%!  csv_write_file(+File, +Rows, +Options) is det.
%   Writes Rows to File; a .tsv file is separated by tabs.
csv_write_file(File, Rows, Options0) :-
    for_file(File, Options0, Options),
    using(File, write, Options, Out, csv_write_stream(Out, Rows, Options)).

%!  csv_write_stream(+Stream, +Rows, +Options) is det.
%   Writes Rows to Stream, ending each in CR LF.
csv_write_stream(Out, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Compiled, Options),
    forall(member(Row, Rows),
           ( written_row(Compiled, Row, Codes, []), format(Out, "~s", [Codes]) )).

written_row(csv_options(syntax(Separator, _, _), _, _, _), Row) -->
    { Row =.. [_|Fields] },
    written_fields(Fields, Separator),
    "\r\n".

written_fields([], _) --> [].
written_fields([Field|Fields], Separator) -->
    { must_be(atomic, Field), atom_codes(Field, Codes) },
    (   { member(Code, Codes), memberchk(Code, [Separator, 0'", 0'\n, 0'\r]) }
    ->  "\"", foldl(escaped, Codes), "\""
    ;   literal(Codes)
    ),
    ( { Fields == [] } -> [] ; [Separator], written_fields(Fields, Separator) ).

escaped(Code) --> ( { Code == 0'" } -> "\"\"" ; [Code] ).
