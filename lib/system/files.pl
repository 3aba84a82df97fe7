/* Finding files: aliases, extensions and wildcards. */

:- module('$files',
          [ absolute_file_name/2, absolute_file_name/3, expand_file_name/2, wildcard_match/2,
            directory_file_path/3, tmp_file_stream/3, copy_file/2, prolog_to_os_filename/2
          ]).

%!  absolute_file_name(+Spec, -Path) is det.
%   Path is the absolute form of a file name.
absolute_file_name(Spec, Path) :-
    absolute_file_name(Spec, Path, []).

%!  absolute_file_name(+Spec, -Path, +Options) is nondet.
%   Finds a name or Alias(Name) under extensions, file_type, access, relative_to and solutions.
absolute_file_name(Spec, Options, Path) :-
    is_list(Options),
    \+ is_list(Path),
    !,
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Options) :-
    must_be(list, Options),
    findall(Found, matching_file(Spec, Options, Found), All),
    list_to_set(All, Paths),
    (   Paths == []
    ->  \+ option(file_errors(fail), Options),
        existence_error(source_sink, Spec)
    ;   option(solutions(all), Options)
    ->  member(Path, Paths)
    ;   Paths = [Path|_]
    ).

matching_file(Spec, Options, Path) :-
    expanded(Spec, Name),
    option(file_type(Type), Options, txt),
    extension(Type, Options, Extension),
    file_name_extension(Name, Extension, File),
    starting_folder(Options, Folder),
    directory_file_path(Folder, File, Joined),
    '$absolute_file_name'(Joined, Path),
    forall(member(access(Mode), Options), access_file(Path, Mode)),
    (   Type == directory
    ->  exists_directory(Path)
    ;   option(access(Mode), Options),
        Mode \== none
    ->  \+ exists_directory(Path)
    ;   true
    ).

expanded(Spec, Name) :-
    (   compound(Spec),
        Spec =.. [Alias, Relative]
    ->  catch(user:file_search_path(Alias, Where), error(existence_error(procedure, _), _), fail),
        expanded(Where, Folder),
        expanded(Relative, Rest),
        directory_file_path(Folder, Rest, Name)
    ;   nonvar(Spec),
        Spec = _/_
    ->  format(atom(Name), '~w', [Spec])
    ;   Name = Spec
    ).

extension(Type, Options, Extension) :-
    (   option(extensions(Extensions), Options)
    ->  member(Extension, Extensions)
    ;   memberchk(Type, [prolog, source])
    ->  member(Extension, [pl, prolog])
    ).
extension(_, _, '').

% While a file loads, names are relative to it first.
starting_folder(Options, Folder) :-
    (   option(relative_to(Place), Options)
    ->  ( exists_directory(Place) -> Folder = Place ; file_directory_name(Place, Folder) )
    ;   (   prolog_load_context(directory, Folder)
        ;   Folder = '.'
        )
    ).

%!  directory_file_path(?Folder, ?File, ?Path) is det.
%   Path is File within Folder, unless File is absolute.
directory_file_path(Folder, File, Path) :-
    (   nonvar(Folder),
        nonvar(File)
    ->  (   ( is_absolute_file_name(File) ; Folder == '.' )
        ->  Path = File
        ;   sub_atom(Folder, _, _, 0, /)
        ->  atom_concat(Folder, File, Path)
        ;   atomic_list_concat([Folder, /, File], Path)
        )
    ;   file_directory_name(Path, Folder),
        file_base_name(Path, File)
    ).

%!  expand_file_name(+Pattern, -Files) is det.
%   Files are the sorted paths that match a pattern with *, ?, [a-z] and {a,b}.
expand_file_name(Pattern, Files) :-
    must_be(text, Pattern),
    atomic_list_concat(Parts, /, Pattern),
    (   member(Part, Parts),
        has_wildcard(Part)
    ->  ( Parts = [''|Below] -> Root = (/) ; Below = Parts, Root = '.' ),
        findall(File, ( foldl(descend, Below, Root, File), access_file(File, exist) ), Found),
        sort(Found, Files)
    ;   atomic_list_concat(Parts, /, File),
        Files = [File]
    ).

has_wildcard(Part) :-
    member(Special, [*, ?, '[', '{']),
    sub_atom(Part, _, _, _, Special),
    !.

descend(Part, Folder, Path) :-
    (   has_wildcard(Part)
    ->  exists_directory(Folder),
        directory_files(Folder, Names),
        member(Name, Names),
        ( sub_atom(Name, 0, _, _, '.') -> sub_atom(Part, 0, _, _, '.') ; true ),
        wildcard_match(Part, Name)
    ;   Name = Part
    ),
    directory_file_path(Folder, Name, Path).

%!  wildcard_match(+Pattern, +Text) is semidet.
%   Text matches a pattern with *, ?, [a-z] and {a,b}.
wildcard_match(Pattern, Text) :-
    atom_chars(Pattern, Wanted),
    atom_chars(Text, Chars),
    once(matches(Wanted, Chars)).

matches([], []).
matches([Special|Pattern], Chars) :-
    (   Special == (*)
    ->  append(_, Rest, Chars),
        matches(Pattern, Rest)
    ;   Special == '[',
        append(Set, [']'|After], Pattern)
    ->  Chars = [Char|Rest],
        once(in_char_set(Set, Char)),
        matches(After, Rest)
    ;   Special == '{',
        append(Inside, ['}'|After], Pattern)
    ->  atom_chars(Joined, Inside),
        atomic_list_concat(Choices, ',', Joined),
        member(Choice, Choices),
        atom_chars(Choice, First),
        append(First, After, Whole),
        matches(Whole, Chars)
    ;   Chars = [Char|Rest],
        memberchk(Special, [?, Char]),
        matches(Pattern, Rest)
    ).

in_char_set([Low, -, High|Set], Char) :-
    !,
    ( Low @=< Char, Char @=< High ; in_char_set(Set, Char) ).
in_char_set([Member|Set], Char) :-
    ( Member == Char ; in_char_set(Set, Char) ).

%!  tmp_file_stream(+Encoding, -File, -Stream) is det.
%   Opens a new temporary file for writing; Encoding may also be text or binary.
tmp_file_stream(Encoding, File, Stream) :-
    tmp_file(stream, File),
    ( Encoding == binary -> Option = type(binary) ; Option = encoding(Encoding) ),
    open(File, write, Stream, [Option]).

%!  copy_file(+From, +To) is det.
%   Writes the bytes of the file From to the file To.
copy_file(From, To) :-
    setup_call_cleanup(open(From, read, In, [type(binary)]),
                       setup_call_cleanup(open(To, write, Out, [type(binary)]),
                                          copy_stream_data(In, Out),
                                          close(Out)),
                       close(In)).

%!  prolog_to_os_filename(?PrologName, ?SystemName) is det.
%   The two are the same: the system accepts / in paths.
prolog_to_os_filename(Name, Name).
