% Finding a goal and the names of a clause's variables, by reading its source file again.

:- module(why_not_source, [source_clause/4, source_goal/4]).
:- autoloadable(false).

%!  source_clause(+Reference, -Source, +Files0, -Files) is det.
%   Source is none or source(File, Line, Term, Names, Text). Files keeps what has been read.
%
%   Term and Names are a fresh copy of the clause as written, or unbound and [] if it is not found.
source_clause(Reference, Source, Files0, Files) :-
    (   '$clause_source'(Reference, File, Line)
    ->  clause(Qualified, Body, Reference),
        strip_module(Qualified, Module, Head),
        (   memberchk(File-Terms, Files0)
        ->  Files = Files0
        ;   ( catch(file_terms(File, Module, Terms), error(_, _), fail) -> true ; Terms = [] ),
            Files = [File-Terms|Files0]
        ),
        (   member(read(Line, Read, Bindings, Text), Terms), is_written(Read, (Head :- Body))
        ->  copy_term(Read-Bindings, Term-Names),
            Source = source(File, Line, Term, Names, Text)
        ;   Source = source(File, Line, _, [], "")
        )
    ;   Source = none,
        Files = Files0
    ).

% Goal expansion may have changed the body.
is_written(Read, (Head :- Body)) :-
    (   Read =@= (Head :- Body)
    ->  true
    ;   nonvar(Read), Read = (Written :- WrittenBody), Written =@= Head, same_layout(WrittenBody, Body)
    ).

same_layout(Written, Body) :-
    (   nonvar(Written), Written =.. [Name, A, B], memberchk(Name, [',', ;, ->, *->])
    ->  nonvar(Body), Body =.. [Name, C, D], same_layout(A, C), same_layout(B, D)
    ;   true
    ).

file_terms(File, Module, Terms) :-
    read_file_to_string(File, Text, []),
    setup_call_cleanup(open_string(Text, In), terms(In, Text, Module, Terms), close(In)).

terms(In, Text, Module, Terms) :-
    Options = [module(Module), variable_names(Names), term_position(Position)],
    (   catch(read_term(In, Term, Options), error(syntax_error(_), _), fail)
    ->  (   Term == end_of_file
        ->  Terms = []
        ;   stream_position_data(line_count, Position, Line),
            stream_position_data(char_count, Position, Start),
            character_count(In, End),
            Terms = [read(Line, Term, Names, span(Text, Start, End))|Rest],
            terms(In, Text, Module, Rest)
        )
    ;   terms(In, Text, Module, Terms)
    ).

%!  source_goal(+Source, +Path, -Goal, -Line) is semidet.
%   Goal is what Path leads up from in the body of the clause, and its name is on Line.
source_goal(source(_, First, Term, _, span(Text, Start, End)), Path, Goal, Line) :-
    reverse(Path, Steps),
    descend([2|Steps], Term, Goal, Before, Own),
    callable(Goal),
    functor(Goal, Name, Arity),
    ( Arity =:= 2, current_op(_, Type, Name), atom_length(Type, 3) -> arg(1, Goal, Left), Own = [Left] ; Own = [] ),
    aggregate_all(count, ( member(Part, Before), sub_term(Sub, Part), callable(Sub), functor(Sub, Name, _) ), Earlier),
    Length is End - Start,
    sub_string(Text, Start, Length, _, Clause),
    '$name_lines'(Clause, Name, Offsets),
    ( nth0(Earlier, Offsets, Offset) -> Line is First + Offset ; Line = First ).

% Before has the parts of Term that are written before Goal.
descend([], Goal, Goal, Before, Before).
descend([Position|Steps], Term, Goal, Before, Tail) :-
    compound(Term),
    Term =.. [_|Arguments],
    Skipped is Position - 1,
    length(Earlier, Skipped),
    append(Earlier, [Inner|_], Arguments),
    append(Earlier, Later, Before),
    descend(Steps, Inner, Goal, Later, Tail).
