/* Stream predicates that run goals, or that are built on the native ones. */

:- module('$streams',
          [ with_output_to/2, with_output_to/3,
            see/1, seeing/1, seen/0, tell/1, telling/1, told/0, append/1,
            stream_position_data/3, current_stream/3, copy_stream_data/2,
            char_conversion/2, current_char_conversion/2, '$portray_subterms'/3
          ]).

:- meta_predicate with_output_to(?, 0), with_output_to(?, 0, +).

:- dynamic interrupted/2, conversion/2.

%!  with_output_to(+Sink, :Goal) is semidet.
%   Runs Goal once, and gives its output to atom(A), string(S), codes(Cs) or chars(Cs).
with_output_to(Sink, Goal) :-
    setup_call_cleanup('$begin_capture'(Sink, Memory, Previous),
                       ( once(Goal), '$captured'(Memory, Sink) ),
                       '$end_capture'(Memory, Previous)).

%!  with_output_to(+Sink, :Goal, +Options) is semidet.
%   As with_output_to/2; capture(Aliases) also takes what Goal writes to user_output or user_error.
with_output_to(Sink, Goal, Options) :-
    option(capture(Aliases), Options, []),
    must_be(list(oneof([user_output, user_error])), Aliases),
    with_output_to(Sink, capturing(Aliases, Goal)).

capturing([], Goal) :- call(Goal).
capturing([Alias|Aliases], Goal) :-
    current_output(Memory),
    once(stream_property(Previous, alias(Alias))),
    setup_call_cleanup(set_stream(Memory, alias(Alias)),
                       once(capturing(Aliases, Goal)),
                       set_stream(Previous, alias(Alias))).

%!  see(+Source) is det.
%   Makes a file or a stream the current input, until seen/0.
see(Source) :- redirect(input, Source, read).

%!  seeing(?Source) is semidet.
%   Source is the current input, or user.
seeing(Source) :- current_name(input, Source).

%!  seen is det.
%   Closes the current input, and goes back to the one before see/1.
seen :- resume(input).

%!  tell(+Sink) is det.
%   Makes a new file or a stream the current output, until told/0.
tell(Sink) :- redirect(output, Sink, write).

%!  append(+File) is det.
%   As tell/1, but adds to the end of File.
append(File) :- redirect(output, File, append).

%!  telling(?Sink) is semidet.
%   Sink is the current output, or user.
telling(Sink) :- current_name(output, Sink).

%!  told is det.
%   Closes the current output, and goes back to the one before tell/1.
told :- resume(output).

direction(input, user_input, current_input, set_input).
direction(output, user_output, current_output, set_output).

redirect(Direction, Name, Mode) :-
    direction(Direction, Standard, Current, Set),
    stream_for(Name, Mode, Standard, Stream),
    call(Current, Previous),
    call(Set, Stream),
    asserta(interrupted(Direction, Previous)).

current_name(Direction, Name) :-
    direction(Direction, Standard, Current, _),
    ( call(Current, Standard) -> Name = user ; call(Current, Name) ).

resume(Direction) :-
    direction(Direction, _, Current, Set),
    call(Current, Stream),
    close(Stream),
    (   retract(interrupted(Direction, Previous)),
        is_stream(Previous)
    ->  call(Set, Previous)
    ;   true
    ).

% A file that is open already goes on where it was left.
stream_for(Name, Mode, Standard, Stream) :-
    (   Name == user
    ->  Stream = Standard
    ;   is_stream(Name)
    ->  Stream = Name
    ;   atom(Name),
        stream_property(Stream, file_name(Name)),
        stream_property(Stream, mode(Mode))
    ->  true
    ;   open(Name, Mode, Stream)
    ).

%!  stream_position_data(?Field, +Position, ?Value) is nondet.
%   Value is the char_count, line_count, line_position or byte_count of a position.
stream_position_data(char_count, '$stream_position'(Value, _, _, _), Value).
stream_position_data(line_count, '$stream_position'(_, Value, _, _), Value).
stream_position_data(line_position, '$stream_position'(_, _, Value, _), Value).
stream_position_data(byte_count, '$stream_position'(_, _, _, Value), Value).

%!  current_stream(?File, ?Mode, ?Stream) is nondet.
%   Stream is open on File, for read or for write.
current_stream(File, Mode, Stream) :-
    stream_property(Stream, file_name(File)),
    ( stream_property(Stream, input) -> Mode = read ; Mode = write ).

%!  copy_stream_data(+In, +Out) is det.
%   Writes all that is left of In to Out.
copy_stream_data(In, Out) :-
    read_string(In, 4096, Piece),
    (   Piece == ""
    ->  true
    ;   write(Out, Piece),
        copy_stream_data(In, Out)
    ).

%!  char_conversion(+From, +To) is det.
%   Records a conversion for current_char_conversion/2; the reader applies none.
char_conversion(From, To) :-
    maplist(must_be(char), [From, To]),
    retractall(conversion(From, _)),
    assertz(conversion(From, To)).

%!  current_char_conversion(?From, ?To) is nondet.
%   The character From converts to To.
current_char_conversion(From, To) :-
    (   var(From)
    ->  between(0, 255, Code),
        char_code(From, Code)
    ;   must_be(char, From)
    ),
    ( conversion(From, Converted) -> To = Converted ; To = From ).

% Texts pairs each variable that stands for a subterm in Skeleton with what portray/1 wrote for it.
'$portray_subterms'(Term, Skeleton, Texts) :-
    portrayed(Term, Skeleton, Texts, []).

portrayed(Term, Skeleton, Texts, Rest) :-
    (   var(Term)
    ->  Skeleton = Term,
        Texts = Rest
    ;   findall(Text, with_output_to(string(Text), user:portray(Term)), [Text])
    ->  Texts = [Skeleton-Text|Rest]
    ;   Term = [_|_]
    ->  portrayed_elements(Term, Skeleton, Texts, Rest)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        portrayed_elements(Arguments, Skeletons, Texts, Rest),
        compound_name_arguments(Skeleton, Name, Skeletons)
    ;   Skeleton = Term,
        Texts = Rest
    ).

portrayed_elements(List, Skeletons, Texts, Rest) :-
    (   nonvar(List),
        List = [Element|Tail]
    ->  Skeletons = [Skeleton|More],
        portrayed(Element, Skeleton, Texts, Later),
        portrayed_elements(Tail, More, Later, Rest)
    ;   List == []
    ->  Skeletons = [],
        Texts = Rest
    ;   portrayed(List, Skeletons, Texts, Rest)
    ).
