/* Printing large terms over several lines. */

:- module(prolog_pretty_print, [print_term/2]).

%!  print_term(+Term, +Options) is det.
%   Writes Term with a line for each part that passes right_margin(Column), to output(Stream).
print_term(Term, Options) :-
    current_output(Current),
    option(output(Out), Options, Current),
    option(right_margin(Margin), Options, 72),
    option(left_margin(Column), Options, 0),
    option(write_options(Style), Options, [quoted(true), numbervars(true), portray(true)]),
    copy_term_nat(Term, Copy),
    (   acyclic_term(Copy)
    ->  numbervars(Copy, 0, _, [singletons(true)]),
        with_output_to(string(Text), part(page(Margin, Style), 1200, Column, Copy)),
        write(Out, Text)
    ;   write_term(Out, Copy, Style)
    ).

part(Page, Priority, Column, Term) :-
    Page = page(Margin, Style),
    Room is max(0, Margin - Column),
    (   compound(Term),
        \+ write_length(Term, _, [max_length(Room)|Style]),
        broken(Term, Page, Priority, Column)
    ->  true
    ;   write_term(Term, [priority(Priority)|Style])
    ).

broken(Term, Page, Priority, Column) :-
    compound_name_arguments(Term, Name, Arguments),
    (   is_list(Term)
    ->  write('[ '),
        Inner is Column + 2,
        stacked(Term, Page, Inner),
        next_line(Column),
        write(']')
    ;   Arguments = [Left, Right],
        current_op(Own, Specifier, user:Name),
        memberchk(Specifier, [xfx, xfy, yfx])
    ->  Own =< Priority,
        Below is Own - 1,
        part(Page, Below, Column, Left),
        format(' ~w ', [Name]),
        part(Page, Below, Column, Right)
    ;   \+ memberchk(Name, ['[|]', '$VAR', {}]),
        Arguments \== [],
        format(string(Opening), '~q(', [Name]),
        write(Opening),
        string_length(Opening, Width),
        Inner is Column + Width,
        stacked(Arguments, Page, Inner),
        write(')')
    ).

stacked([First|Rest], Page, Column) :-
    part(Page, 999, Column, First),
    forall(member(Next, Rest),
           ( write(','), next_line(Column), part(Page, 999, Column, Next) )).

next_line(Column) :-
    Tabs is Column // 8,
    Spaces is Column mod 8,
    format('~n~*c~*c', [Tabs, 0'\t, Spaces, 0'\s]).
