% A school timetable: give each lesson a period so that no class or teacher is in two
% places at once, and no class has a subject twice in a day.
%
%     fidelog examples/timetable.pl -g main -t halt

:- use_module(library(clpfd)).

days([mon, tue, wed]).
periods_per_day(3).

% course(Class, Subject, Teacher, LessonsPerWeek)
course(year1, maths,   okafor, 3).
course(year1, english, silva,  3).
course(year1, art,     novak,  2).
course(year2, maths,   okafor, 3).
course(year2, english, silva,  2).
course(year2, science, novak,  3).

% away(Teacher, Day, Period)
away(okafor, mon, 1).
away(silva,  wed, 3).
away(novak,  tue, 2).

main :-
    timetable(Lessons),
    setof(Class, S^T^N^course(Class, S, T, N), Classes),
    maplist(print_class(Lessons), Classes).

% A lesson is lesson(Class, Subject, Teacher, Slot); slots number the week from 0.
timetable(Lessons) :-
    findall(course(C, S, T, N), course(C, S, T, N), Courses),
    maplist(course_lessons, Courses, Nested),
    append(Nested, Lessons),
    maplist(teacher_present, Lessons),
    one_at_a_time(1, Lessons),
    one_at_a_time(3, Lessons),
    maplist(arg(4), Lessons, Slots),
    label(Slots).

course_lessons(course(Class, Subject, Teacher, Count), Lessons) :-
    length(Slots, Count),
    maplist(lesson(Class, Subject, Teacher), Slots, Lessons),
    maplist(slot_day, Slots, Days),
    chain(Days, #<).

lesson(Class, Subject, Teacher, Slot, lesson(Class, Subject, Teacher, Slot)).

slot_day(Slot, Day) :-
    days(Days),
    length(Days, DayCount),
    periods_per_day(Periods),
    Last is DayCount * Periods - 1,
    Slot in 0..Last,
    Day #= Slot // Periods.

slot(Day, Period, Slot) :-
    days(Days),
    periods_per_day(Periods),
    nth0(Index, Days, Day),
    between(1, Periods, Period),
    Slot is Index * Periods + Period - 1.

teacher_present(lesson(_, _, Teacher, Slot)) :-
    findall(Taken, ( away(Teacher, Day, Period), slot(Day, Period, Taken) ), Away),
    maplist(#\=(Slot), Away).

% Lessons that agree on this argument get different slots.
one_at_a_time(Argument, Lessons) :-
    maplist(arg(Argument), Lessons, Keys),
    maplist(arg(4), Lessons, Slots),
    pairs_keys_values(Pairs, Keys, Slots),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Rivals),
    maplist(all_distinct, Rivals).

print_class(Lessons, Class) :-
    format("~w~n", [Class]),
    days(Days),
    forall(member(Day, Days),
           ( findall(Subject, subject_at(Lessons, Class, Day, Subject), Subjects),
             atomic_list_concat(Subjects, ', ', Line),
             format("  ~w: ~w~n", [Day, Line]) )).

subject_at(Lessons, Class, Day, Subject) :-
    slot(Day, _, Slot),
    ( memberchk(lesson(Class, Found, _, Slot), Lessons) -> Subject = Found ; Subject = free ).
