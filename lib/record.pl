/* Named arguments. `:- record point(x:integer=0, y)` defines point_x/2, point_data/3,
   default_point/1, is_point/1, make_point/2,3, set_x_of_point/2,3,
   nb_set_x_of_point/2, set_point_field/3 and set_point_fields/3,4. */

:- module(record, [(record)/1, op(1150, fx, record)]).

%!  record(+Declarations) is det.
%   As a directive, defines the predicates of each record in Declarations.
record(Declarations) :-
    comma_list(Declarations, Specs),
    findall(Clause, ( member(Spec, Specs), record_clause(Spec, Clause) ), Clauses),
    compile_aux_clauses(Clauses).

record_clause(Spec, (Head :- Body)) :-
    must_be(compound, Spec),
    Spec =.. [Name|Written],
    maplist(field, Written, Fields),
    template(Name, Fields, HeadParts-Arguments, Body),
    goal(HeadParts, Arguments, Head).

goal(NameParts, Arguments, Goal) :-
    atomic_list_concat(NameParts, '_', Name),
    Goal =.. [Name|Arguments].

field(Written, field(Name, Type, Default)) :-
    must_be(nonvar, Written),
    ( Written = (Typed = Default) -> true ; Typed = Written ),
    ( Typed = Name:Type -> true ; Name = Typed, Type = any ),
    must_be(atom, Name).

% Record has Value for Field, and Others for the other fields.
with_field(Name, Fields, Field, Value, Others, Record) :-
    nth1(Position, Fields, Field, OtherFields),
    same_length(OtherFields, Others),
    nth1(Position, Values, Value, Others),
    Record =.. [Name|Values].

% template(+Name, +Fields, -NameParts-Arguments, -Body)
template(Name, Fields, [default, Name]-[Record], true) :-
    maplist(arg(3), Fields, Defaults),
    Record =.. [Name|Defaults].
template(Name, Fields, [is, Name]-[Term], (nonvar(Term), Term = Record, maplist((record):fits, Types, Values))) :-
    maplist(arg(2), Fields, Types),
    same_length(Fields, Values),
    Record =.. [Name|Values].
template(Name, Fields, [Name, Field]-[Record, Value], true) :-
    with_field(Name, Fields, field(Field, _, _), Value, _, Record).
template(Name, Fields, [Name, data]-[Field, Record, Value], true) :-
    with_field(Name, Fields, field(Field, _, _), Value, _, Record).
template(Name, Fields, Head, must_be(Type, Value)) :-
    member(Head, [[set, Field, of, Name]-[Value, Old, New], [set, Name, field]-[Given, Old, New]]),
    with_field(Name, Fields, field(Field, Type, _), _, Others, Old),
    with_field(Name, Fields, field(Field, Type, _), Value, Others, New),
    Given =.. [Field, Value].
template(Name, Fields, [Prefix, Field, of, Name]-[Value, Record], (must_be(Type, Value), Assign)) :-
    member(Prefix-Assign, [set-setarg(Position, Record, Value), nb_set-nb_setarg(Position, Record, Value)]),
    nth1(Position, Fields, field(Field, Type, _)).
template(Name, _, [set, Name, fields]-[Given, Old, New|Extra], (record):set_fields(Given, Module:Set, Old, New, Rest)) :-
    member(Extra-Rest, [[]-[], [Rest]-Rest]),
    prolog_load_context(module, Module),
    goal([set, Name, field], [], Set).
template(Name, _, [make, Name]-[Given, Record|Extra], (Default, Set)) :-
    member(Extra, [[], [_]]),
    goal([default, Name], [Blank], Default),
    goal([set, Name, fields], [Given, Blank, Record|Extra], Set).

fits(Type, Value) :- ( var(Value) -> true ; is_of_type(Type, Value) ).

set_fields([], _, Record, Record, []).
set_fields([Given|Others], Set, Old, New, Unknown) :-
    ( call(Set, Given, Old, Next) -> Unknown = Rest ; Next = Old, Unknown = [Given|Rest] ),
    set_fields(Others, Set, Next, New, Rest).
