% A week's shift roster for the staff in a CSV file, whose columns, in any order, are
% headed name, least and most (the shifts to work) and day off.
%
%     fidelog examples/roster.pl -g main -t halt
%     fidelog examples/roster.pl -g "roster_from('my_staff.csv')" -t halt

:- use_module(library(clpfd)).
:- use_module(library(csv)).

:- dynamic default_file/1.
:- prolog_load_context(directory, Folder),
   directory_file_path(Folder, 'staff.csv', File),
   assertz(default_file(File)).

days([mon, tue, wed, thu, fri, sat, sun]).

shift(0, '-').
shift(1, day).
shift(2, night).

% needed(Day, OnDayShift, OnNightShift)
needed(Day, OnDay, 1) :- ( memberchk(Day, [sat, sun]) -> OnDay = 1 ; OnDay = 2 ).

main :-
    default_file(File),
    roster_from(File).

roster_from(File) :-
    staff_in(File, Staff),
    (   roster(Staff, Weeks)
    ->  days(Days),
        print_row('', Days),
        maplist(print_week, Staff, Weeks)
    ;   writeln('No roster meets the rules.')
    ).

% Skips blank rows and titles above the header, and stops at any other row that is not a person.
staff_in(File, Staff) :-
    Headings = [name, least, most, 'day off'],
    (   member(Separator, `,;\t`),
        csv_read_file(File, Rows, [separator(Separator), strip(true), match_arity(false)]),
        convlist(cells_unless_blank, Rows, Table),
        append(_Titles, [Header|Records], Table),
        maplist(column_in(Header), Headings, Columns),
        Records \== []
    ->  maplist(person(Columns), Records, Staff)
    ;   domain_error('a CSV file with rows under the headings name, least, most and day off', File)
    ).

cells_unless_blank(Row, Cells) :-
    Row =.. [_|Cells],
    \+ maplist(==(''), Cells).

column_in(Header, Heading, Column) :-
    nth1(Column, Header, Cell),
    downcase_atom(Cell, Heading).

person(Columns, Cells, person(Name, Least, Most, DayOff)) :-
    days(Days),
    (   maplist(cell_in(Cells), Columns, [Name, LeastCell, MostCell, DayOff]),
        Name \== '',
        whole_number(LeastCell, Least),
        whole_number(MostCell, Most),
        memberchk(DayOff, Days)
    ->  true
    ;   domain_error('a row with a name, two whole numbers of shifts and a day such as mon', Cells)
    ).

cell_in(Cells, Column, Cell) :- nth1(Column, Cells, Cell).

% A spreadsheet may save 4 as 4.0 or 4.00E+00.
whole_number(Cell, Number) :-
    number(Cell),
    abs(Cell) < inf,
    Number is round(Cell),
    Number =:= Cell.

roster(Staff, Weeks) :-
    maplist(week, Staff, Weeks),
    transpose(Weeks, Columns),
    days(Days),
    maplist(covered, Days, Columns),
    append(Columns, Shifts),
    labeling([down], Shifts).

week(person(_, Least, Most, DayOff), Week) :-
    days(Days),
    same_length(Days, Week),
    Week ins 0..2,
    nth1(Index, Days, DayOff),
    nth1(Index, Week, 0),
    maplist(works, Week, Flags),
    Total in Least..Most,
    sum(Flags, #=, Total),
    rested(Week).

works(Shift, Flag) :- Flag #<==> Shift #\= 0.

% No day shift follows a night, and no three nights come in a row.
rested(Week) :-
    automaton(Week, [source(fresh), sink(fresh), sink(one), sink(two)],
              [arc(fresh, 0, fresh), arc(fresh, 1, fresh), arc(fresh, 2, one),
               arc(one, 0, fresh), arc(one, 2, two), arc(two, 0, fresh)]).

covered(Day, Shifts) :-
    needed(Day, OnDay, OnNight),
    global_cardinality(Shifts, [0-_, 1-OnDay, 2-OnNight]).

print_week(person(Name, _, _, _), Week) :-
    maplist(shift, Week, Names),
    print_row(Name, Names).

print_row(Title, Cells) :-
    format("~w~t~10|~t~w~6+~t~w~6+~t~w~6+~t~w~6+~t~w~6+~t~w~6+~t~w~6+~n", [Title|Cells]).
