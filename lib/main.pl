/* The entry point of a script, and its command-line options. A program may declare
   its options with opt_type(Flag, Name, Type), opt_help(Name, Text) and
   opt_meta(Name, Placeholder). */

:- module(prolog_main, [main/0, argv_options/3, argv_options/4, argv_usage/1]).

:- meta_predicate argv_options(:, -, -), argv_options(:, -, -, +), argv_usage(:).

%!  main is semidet.
%   Calls the program's main/1 with the command-line arguments.
main :-
    current_prolog_flag(argv, Arguments),
    (   \+ current_predicate(user:main/1),
        current_predicate(Module:main/1)
    ->  Module:main(Arguments)
    ;   user:main(Arguments)
    ).

%!  argv_options(:Argv, -Positional, -Options) is det.
%   Splits Argv into Positional arguments and Name(Value) options.
argv_options(Argv, Positional, Options) :- argv_options(Argv, Positional, Options, []).

%!  argv_options(:Argv, -Positional, -Options, +Settings) is det.
%   As argv_options/3; a bad option ends the run unless Settings has on_error(error).
argv_options(Module:Argv, Positional, Options, Settings) :-
    (   \+ current_predicate(Module:opt_type/3)
    ->  untyped(Argv, Positional, Options)
    ;   option(on_error(halt(Status)), Settings, halt(1))
    ->  catch(typed(Argv, Module, Positional, Options), error(opt_error(Problem), _),
              ( explain(Problem), halt(Status) ))
    ;   typed(Argv, Module, Positional, Options)
    ).

untyped([], [], []).
untyped([Word|Words], Positional, Options) :-
    (   Word == '--'
    ->  Positional = Words, Options = []
    ;   long_flag(Word, Flag, Given)
    ->  (   Given = [Text]
        ->  Name = Flag, ( atom_number(Text, Value) -> true ; Value = Text )
        ;   atom_concat(no_, Name, Flag)
        ->  Value = false
        ;   Name = Flag, Value = true
        ),
        Option =.. [Name, Value],
        Options = [Option|Rest],
        untyped(Words, Positional, Rest)
    ;   Positional = [Word|Rest],
        untyped(Words, Rest, Options)
    ).

% Given is [Text] for `--flag=Text`, or else [].
long_flag(Word, Flag, Given) :-
    atom_concat('--', Long, Word),
    (   sub_atom(Long, Before, _, After, =)
    ->  sub_atom(Long, 0, Before, _, Dashed),
        sub_atom(Long, _, After, 0, Text),
        Given = [Text]
    ;   Dashed = Long, Given = []
    ),
    atomic_list_concat(Parts, -, Dashed),
    atomic_list_concat(Parts, '_', Flag).

typed([], _, [], []).
typed([Word|Words], Module, Positional, Options) :-
    (   Word == '--'
    ->  Positional = Words, Options = []
    ;   flag_word(Word, Module, Flag, Given, Words, Words1)
    ->  typed_option(Flag, Given, Module, Option, Words1, Words2),
        Options = [Option|Rest],
        typed(Words2, Module, Positional, Rest)
    ;   Positional = [Word|Rest],
        typed(Words, Module, Rest, Options)
    ).

% In `-abc`, what follows a is more flags if a is Boolean, and otherwise its value.
flag_word(Word, _, Flag, Given, Words, Words) :- long_flag(Word, Flag, Given), !.
flag_word(Word, Module, Flag, Given, Words0, Words) :-
    atom_chars(Word, [-, Flag|More]),
    (   More == []
    ->  Given = [], Words = Words0
    ;   Module:opt_type(Flag, _, Type), boolean_type(Type, _)
    ->  atom_chars(Next, [-|More]), Given = [], Words = [Next|Words0]
    ;   atom_chars(Text, More), Given = [Text], Words = Words0
    ).

boolean_type(boolean, true).
boolean_type(boolean(Default), Default).

typed_option(Flag, Given, Module, Option, Words0, Words) :-
    (   Module:opt_type(Flag, Name, Type)
    ->  (   Given == [], boolean_type(Type, Value)
        ->  Words = Words0
        ;   append(Given, Words0, [Text|Words])
        ->  ( typed_value(Type, Text, Value) -> true ; opt_error(value_type(Flag, Type, Text)) )
        ;   opt_error(missing_value(Flag, Type))
        )
    ;   atom_concat(no_, Positive, Flag),
        Module:opt_type(Positive, Name, Type),
        boolean_type(Type, Default)
    ->  ( Default == true -> Value = false ; Value = true ),
        Words = Words0
    ;   memberchk(Flag, [h, ?, help])
    ->  argv_usage(Module:debug),
        halt(0)
    ;   opt_error(unknown_option(Module:Flag))
    ),
    Option =.. [Name, Value].

typed_value(boolean, Text, Value) :-
    downcase_atom(Text, Lower),
    memberchk(Lower-Value, [true-true, on-true, yes-true, '1'-true,
                            false-false, off-false, no-false, '0'-false]).
typed_value(boolean(_), Text, Value) :- typed_value(boolean, Text, Value).
typed_value('|'(A, B), Text, Value) :- ( typed_value(A, Text, Value) ; typed_value(B, Text, Value) ).
typed_value(number, Text, Value) :- atom_number(Text, Value).
typed_value(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
typed_value(nonneg, Text, Value) :- typed_value(integer, Text, Value), Value >= 0.
typed_value(natural, Text, Value) :- typed_value(integer, Text, Value), Value >= 1.
typed_value(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
typed_value(between(Low, High), Text, Value) :-
    atom_number(Text, Value),
    is_of_type(between(Low, High), Value).
typed_value(atom, Text, Text).
typed_value(oneof(Allowed), Text, Text) :- memberchk(Text, Allowed).
typed_value(string, Text, Value) :- atom_string(Text, Value).
typed_value(file, Text, Text).
typed_value(file(Access), Text, Text) :- ( Text == (-) -> true ; access_file(Text, Access) ).
typed_value(term, Text, Value) :- term_to_atom(Value, Text).

opt_error(Problem) :- throw(error(opt_error(Problem), _)).

explain(Problem) :-
    problem_text(Problem, Flag, Format, Arguments),
    written_flag(Flag, Written),
    format(user_error, "ERROR: Option ~w ~@ (-h for help)~n", [Written, format(Format, Arguments)]).

problem_text(unknown_option(_:Flag), Flag, "is unknown", []).
problem_text(missing_value(Flag, Type), Flag, "needs a value of type ~w", [Type]).
problem_text(value_type(Flag, Type, Text), Flag, "needs a value of type ~w, not ~q", [Type, Text]).

written_flag(Flag, Written) :-
    (   atom_length(Flag, 1)
    ->  atom_concat(-, Flag, Written)
    ;   atomic_list_concat(Parts, '_', Flag),
        atomic_list_concat([-|Parts], -, Written)
    ).

%!  argv_usage(:Level) is det.
%   Prints the program's declared options on standard error.
argv_usage(Module:_) :-
    declared(Module:opt_help(help(usage), Usage), Usage, " [options]"),
    format(user_error, "Usage:~w~n~nOptions:~n", [Usage]),
    forall(distinct(Name, Module:opt_type(_, Name, Type)), option_usage(Module, Name, Type)).

option_usage(Module, Name, Type) :-
    findall(Written, ( Module:opt_type(Flag, Name, _), written_flag(Flag, Written) ), Flags),
    atomic_list_concat(Flags, ', ', Names),
    ( boolean_type(Type, _) -> Default = '' ; upcase_atom(Name, Default) ),
    declared(Module:opt_meta(Name, Placeholder), Placeholder, Default),
    declared(Module:opt_help(Name, Help), Help, ''),
    format(user_error, "~w ~w~t~30| ~w~n", [Names, Placeholder, Help]).

declared(Goal, Value, Default) :-
    ( current_predicate(_, Goal), call(Goal) -> true ; Value = Default ).
