/* Lists whose tail is computed when it is unified. The tail's attribute is
   lazy(Next, Slice); Slice is filled in once and survives backtracking, so a
   generator with side effects runs only once for each part. */

:- module(lazy_lists,
          [ lazy_list/2, lazy_list/3, lazy_list_length/2, lazy_list_materialize/1,
            lazy_get_codes/4, lazy_read_lines/4, lazy_read_terms/4
          ]).

:- meta_predicate lazy_list(2, -), lazy_list(3, +, -).

%!  lazy_list(:Next, -List) is det.
%   List is extended by call(Next, Slice, Tail), which ends it by binding Tail to [].
lazy_list(Next, List) :- put_attr(List, lazy_lists, lazy(slices(Next), pending)).

%!  lazy_list(:Next, +State, -List) is det.
%   List is extended by call(Next, State0, State, Element), and ends when that fails.
lazy_list(Next, State, List) :- put_attr(List, lazy_lists, lazy(steps(Next, State), pending)).

attr_unify_hook(Lazy, Value) :-
    (   Lazy = lazy(Generator, pending)
    ->  extension(Generator, Slice),
        nb_setarg(2, Lazy, Slice)
    ;   true
    ),
    arg(2, Lazy, Value).

extension(slices(Next), Slice) :-
    once(call(Next, Slice, Tail)),
    ( Tail == [] -> true ; lazy_list(Next, Tail) ).
extension(steps(Next, State0), Slice) :-
    (   call(Next, State0, State, X)
    ->  Slice = [X|Tail],
        lazy_list(Next, State, Tail)
    ;   Slice = []
    ).

attribute_goals(List, [Goal|Tail], Tail) :-
    get_attr(List, lazy_lists, lazy(Generator, _)),
    (   Generator = slices(Next)
    ->  Goal = lazy_list(Next, List)
    ;   Generator = steps(Next, State),
        Goal = lazy_list(Next, State, List)
    ).

%!  lazy_list_materialize(?List) is det.
%   Computes all of List.
lazy_list_materialize(List) :- lazy_list_length(List, _).

%!  lazy_list_length(+List, -Length) is det.
%   Computes all of List, which has Length elements.
lazy_list_length(List, Length) :- count_cells(List, 0, Length).

count_cells(List, Count0, Count) :-
    '$skip_list'(Cells, List, Tail),
    Count1 is Count0 + Cells,
    (   Tail == []
    ->  Count = Count1
    ;   \+ get_attr(Tail, lazy_lists, _)
    ->  type_error(lazy_list, List)
    ;   Tail = []
    ->  Count = Count1
    ;   Tail = [_|_],
        count_cells(Tail, Count1, Count)
    ).

%!  lazy_get_codes(+Stream, +Count, -Codes, -Tail) is det.
%   A generator for lazy_list/2 that reads Count codes at a time.
lazy_get_codes(In, Count, Codes, Tail) :- slice(Count, get_code(In), -1, Codes, Tail).

%!  lazy_read_terms(+Stream, +Options, -Terms, -Tail) is det.
%   A generator for lazy_list/2 that reads chunk(Count) terms at a time.
lazy_read_terms(In, Options, Terms, Tail) :-
    select_option(chunk(Count), Options, ReadOptions, 10),
    slice(Count, next_term(In, ReadOptions), end_of_file, Terms, Tail).

next_term(In, Options, Term) :- read_term(In, Term, Options).

%!  lazy_read_lines(+Stream, +Options, -Lines, -Tail) is det.
%   A generator for lazy_list/2 that reads chunk(Count) lines as(string), atom, codes or chars.
lazy_read_lines(In, Options, Lines, Tail) :-
    option(chunk(Count), Options, 10),
    option(as(Type), Options, string),
    must_be(oneof([string, atom, codes, chars]), Type),
    slice(Count, next_line(In, Type), -1, Lines, Tail).

next_line(In, Type, Line) :-
    read_line_to_string(In, Text),
    (   Text == end_of_file
    ->  Line = -1
    ;   Sink =.. [Type, Line],
        format(Sink, "~w", [Text])
    ).

slice(Count, Read, End, Items, Tail) :-
    (   Count =< 0
    ->  Items = Tail
    ;   call(Read, Item),
        (   Item == End
        ->  Items = [], Tail = []
        ;   Items = [Item|Rest],
            Left is Count - 1,
            slice(Left, Read, End, Rest, Tail)
        )
    ).
