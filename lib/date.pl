/* Dates and times. A stamp counts seconds since 1970; a date is date(Y, M, D) or
   date(Y, M, D, Hour, Minute, Second, SecondsWest, Zone, IsSummerTime), in the Gregorian calendar. */

:- module(date,
          [ stamp_date_time/3, date_time_stamp/2, date_time_value/3, day_of_the_week/2,
            format_time/3, format_time/4
          ]).

% Years are counted from March, so that the leap day comes last.
days_since_1970(Year, Month, Day, Days) :-
    Y is Year + (Month - 3) div 12,
    M is (Month - 3) mod 12,
    Days is 365*Y + Y div 4 - Y div 100 + Y div 400 + (153*M + 2) // 5 + Day - 719469.

calendar_date(Days, Year, Month, Day) :-
    Shifted is Days + 719468,
    divmod(Shifted, 146097, Era, InEra),
    YearInEra is (InEra - InEra // 1460 + InEra // 36524 - InEra // 146096) // 365,
    InYear is InEra - (365*YearInEra + YearInEra // 4 - YearInEra // 100),
    M is (5*InYear + 2) // 153,
    Day is InYear - (153*M + 2) // 5 + 1,
    Month is (M + 2) mod 12 + 1,
    Year is 400*Era + YearInEra + M // 10.

%!  stamp_date_time(+Stamp, -Date, +Zone) is det.
%   The date/9 of Stamp in Zone: local, 'UTC', or the seconds west of Greenwich.
stamp_date_time(Stamp, date(Y, M, D, Hour, Minute, Second, West, Name, Summer), Zone) :-
    must_be(number, Stamp),
    Whole is floor(Stamp),
    (   Zone == local
    ->  '$local_zone'(Whole, West, Name, Summer)
    ;   Zone == 'UTC'
    ->  West = 0, Name = 'UTC', Summer = (-)
    ;   must_be(integer, Zone),
        West = Zone, Name = (-), Summer = (-)
    ),
    Local is Whole - West,
    divmod(Local, 86400, Days, InDay),
    calendar_date(Days, Y, M, D),
    Hour is InDay // 3600,
    Minute is InDay // 60 mod 60,
    Second is float(InDay mod 60 + (Stamp - Whole)).

%!  date_time_stamp(+Date, -Stamp) is det.
%   The stamp of a date, whose fields may be out of range; without an offset it is local time.
date_time_stamp(Date, Stamp) :-
    full_date(Date, date(Y, M, D, Hour, Minute, Second, West, Name, Summer)),
    days_since_1970(Y, M, D, Days),
    Local is ((Days*24 + Hour)*60 + Minute)*60 + Second,
    (   nonvar(West)
    ->  true
    ;   Name == 'UTC'
    ->  West = 0
    ;   Whole is floor(Local),
        '$local_zone'(Whole, Guess, _, _),
        Near is Whole + Guess,
        '$local_zone'(Near, West, ZoneName, IsSummer),
        ignore(Name = ZoneName),
        ignore(Summer = IsSummer)
    ),
    Stamp is float(Local + West).

full_date(Date, Full) :-
    (   var(Date)
    ->  instantiation_error(Date)
    ;   Date = date(Y, M, D)
    ->  Full = date(Y, M, D, 0, 0, 0, _, _, _)
    ;   Date = date(_, _, _, Hour, Minute, Second, _, _, _)
    ->  term_variables(Hour-Minute-Second, Open),
        maplist(=(0), Open),
        Full = Date
    ;   type_error(date, Date)
    ).

%!  date_time_value(?Key, +Date, ?Value) is nondet.
%   A field of a date/9: year, month, day, hour, minute, second, utc_offset, date, time and so on.
date_time_value(Key, date(Y, M, D, Hour, Minute, Second, West, Name, Summer), Value) :-
    member(Key-Value,
           [ year-Y, month-M, day-D, hour-Hour, minute-Minute, second-Second, utc_offset-West,
             time_zone-Name, daylight_saving-Summer, date-date(Y, M, D),
             time-time(Hour, Minute, Second)
           ]),
    Value \== (-).

%!  day_of_the_week(+Date, -Day) is det.
%   The day of date(Y, M, D), from 1 for Monday to 7.
day_of_the_week(date(Y, M, D), Day) :- days_since_1970(Y, M, D, Days), Day is (Days + 3) mod 7 + 1.

%!  format_time(+Output, +Format, +StampOrDate) is det.
%   Writes a time to a stream, atom(A) or the like, with the directives of C's strftime().
format_time(Output, Format, Time) :-
    (   number(Time)
    ->  stamp_date_time(Time, Date, local)
    ;   full_date(Time, Date),
        date_time_stamp(Date, _)
    ),
    text_to_string(Format, String),
    string_chars(String, Chars),
    with_output_to(string(Text), write_time(Chars, Date)),
    format(Output, "~s", [Text]).

%!  format_time(+Output, +Format, +StampOrDate, +Locale) is det.
%   As format_time/3; names are in English whatever the Locale.
format_time(Output, Format, Time, _) :- format_time(Output, Format, Time).

write_time([], _).
write_time([Char|Chars], Date) :-
    (   Char \== '%'
    ->  put_char(Char),
        Rest = Chars
    ;   directive(Chars, Rest, Date)
    ->  true
    ;   ( Chars = [Letter|_] -> atom_concat('%', Letter, Directive) ; Directive = '%' ),
        existence_error(format, Directive)
    ),
    write_time(Rest, Date).

directive([Digit, f|Rest], Rest, Date) :- char_type(Digit, digit(Places)), fraction(Places, Date).
directive([f|Rest], Rest, Date) :- fraction(6, Date).
directive([:, z|Rest], Rest, Date) :- offset(:, Date).
directive([z|Rest], Rest, Date) :- offset('', Date).
directive([Letter|Rest], Rest, Date) :-
    (   shorthand(Letter, Format)
    ->  atom_chars(Format, Chars),
        write_time(Chars, Date)
    ;   word(Letter, Date, Word)
    ->  write(Word)
    ;   figure(Letter, Date, Expression, Width, Fill),
        Value is Expression,
        format("~|~*t~d~*+", [Fill, Value, Width])
    ).

fraction(Places, Date) :-
    arg(6, Date, Second),
    Digits is min(10^Places - 1, round((Second - floor(Second)) * 10^Places)),
    format("~|~`0t~d~*+", [Digits, Places]).

offset(Separator, Date) :-
    arg(7, Date, West),
    ( West > 0 -> Sign = (-) ; Sign = (+) ),
    Hours is abs(West) // 3600,
    Minutes is abs(West) // 60 mod 60,
    format("~w~|~`0t~d~2+~w~|~`0t~d~2+", [Sign, Hours, Separator, Minutes]).

shorthand(c, '%a %b %e %T %Y').
shorthand(+, '%c').
shorthand('D', '%m/%d/%y').
shorthand('F', '%Y-%m-%d').
shorthand(h, '%b').
shorthand(r, '%I:%M:%S %p').
shorthand('R', '%H:%M').
shorthand('T', '%H:%M:%S').
shorthand(x, '%D').
shorthand('X', '%T').

word('%', _, '%').
word(n, _, '\n').
word(t, _, '\t').
word('A', Date, Name) :-
    weekday(Date, Day),
    arg(Day, days('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'), Name).
word('B', Date, Name) :-
    arg(2, Date, Month),
    arg(Month, months('January', 'February', 'March', 'April', 'May', 'June', 'July', 'August',
                      'September', 'October', 'November', 'December'), Name).
word(a, Date, Short) :- word('A', Date, Name), sub_atom(Name, 0, 3, _, Short).
word(b, Date, Short) :- word('B', Date, Name), sub_atom(Name, 0, 3, _, Short).
word(p, Date, Half) :- arg(4, Date, Hour), ( Hour < 12 -> Half = 'AM' ; Half = 'PM' ).
word('P', Date, Half) :- word(p, Date, Capitals), downcase_atom(Capitals, Half).
word('Z', Date, Name) :- arg(8, Date, Name).

figure('Y', Date, Y, 1, 0'0) :- arg(1, Date, Y).
figure(y, Date, Y mod 100, 2, 0'0) :- arg(1, Date, Y).
figure('C', Date, Y div 100, 2, 0'0) :- arg(1, Date, Y).
figure(m, Date, M, 2, 0'0) :- arg(2, Date, M).
figure(d, Date, D, 2, 0'0) :- arg(3, Date, D).
figure(e, Date, D, 2, 0'\s) :- arg(3, Date, D).
figure('H', Date, H, 2, 0'0) :- arg(4, Date, H).
figure(k, Date, H, 2, 0'\s) :- arg(4, Date, H).
figure('I', Date, (H - 1) mod 12 + 1, 2, 0'0) :- arg(4, Date, H).
figure(l, Date, (H - 1) mod 12 + 1, 2, 0'\s) :- arg(4, Date, H).
figure('M', Date, M, 2, 0'0) :- arg(5, Date, M).
figure('S', Date, floor(S), 2, 0'0) :- arg(6, Date, S).
figure(s, Date, floor(Stamp), 1, 0'0) :- date_time_stamp(Date, Stamp).
figure(u, Date, Day, 1, 0'0) :- weekday(Date, Day).
figure(w, Date, Day mod 7, 1, 0'0) :- weekday(Date, Day).
figure(j, Date, N, 3, 0'0) :- day_of_year(Date, N).
figure('U', Date, (N + 6 - Day mod 7) // 7, 2, 0'0) :- day_of_year(Date, N), weekday(Date, Day).
figure('W', Date, (N + 7 - Day) // 7, 2, 0'0) :- day_of_year(Date, N), weekday(Date, Day).
figure('V', Date, (N + 6) // 7, 2, 0'0) :- thursday(Date, Thursday), day_of_year(Thursday, N).
figure('G', Date, Y, 1, 0'0) :- thursday(Date, date(Y, _, _)).
figure(g, Date, Y mod 100, 2, 0'0) :- thursday(Date, date(Y, _, _)).

weekday(Date, Day) :- Date =.. [_, Y, M, D|_], day_of_the_week(date(Y, M, D), Day).

day_of_year(Date, N) :-
    Date =.. [_, Y, M, D|_],
    days_since_1970(Y, M, D, Days),
    days_since_1970(Y, 1, 0, Before),
    N is Days - Before.

% An ISO week belongs to the year that has its Thursday.
thursday(Date, date(Year, Month, Day)) :-
    Date =.. [_, Y, M, D|_],
    weekday(Date, Weekday),
    days_since_1970(Y, M, D + 4 - Weekday, Days),
    calendar_date(Days, Year, Month, Day).
