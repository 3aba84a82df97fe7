/* ECLiPSe's structs, and the declarations that introduce them. After
   `:- local struct(queen(place, var))`, `queen{var:X}` is queen(_, X) and
   `var of queen` is 2. */

:- module(eclipse_structs, [(local)/1, current_struct/2, expand_structs/2, update_struct/4]).
:- autoloadable(false).

:- meta_predicate local(:).

:- dynamic struct/2.

struct(bb_options, [strategy, from, to, delta, factor, timeout, probe_timeout, solutions,
                    report_success, report_failure, report_timeout]).

%!  local(:Declarations) is det.
%   Declares each struct(Template), variable(Name), variable(Name, Value), array(Template) or op/3.
local(Module:Declarations) :-
    must_be(nonvar, Declarations),
    comma_list(Declarations, List),
    maplist(declare(Module), List).

declare(Module, Declaration) :-
    must_be(nonvar, Declaration),
    (   Declaration = struct(Template)
    ->  must_be(compound, Template),
        Template =.. [Name|Fields],
        must_be(list(atom), Fields),
        retractall(struct(Name, _)),
        assertz(struct(Name, Fields))
    ;   ( Declaration = variable(Name) -> Value = 0 ; Declaration = variable(Name, Value) )
    ->  eclipse_kernel:setval(Name, Value)
    ;   Declaration = op(Priority, Type, Name)
    ->  op(Priority, Type, Module:Name)
    ;   memberchk(Declaration, [array(_), _/_])
    ->  true
    ;   domain_error(local_declaration, Declaration)
    ).

%!  current_struct(?Name, ?Template) is nondet.
%   Template names the fields of the struct Name.
current_struct(Name, Template) :-
    struct(Name, Fields),
    Template =.. [Name|Fields].

%!  expand_structs(+Written, -Term) is det.
%   Term is Written with its struct notation spelt out.
expand_structs(Written, Term) :- mapsubterms(struct_term, Written, Term).

struct_term(with(Name, Given), Term) :-
    atom(Name),
    fields_of(Name, Fields),
    same_length(Fields, Arguments),
    Term =.. [Name|Arguments],
    expand_structs(Given, Expanded),
    ( is_list(Expanded) -> Values = Expanded ; Values = [Expanded] ),
    maplist(fill(Name, Term), Values).
struct_term(of(Field, Name), Number) :-
    atom(Name),
    nonvar(Field),
    struct(Name, Fields),
    (   Field == property(arity)
    ->  length(Fields, Number)
    ;   position(Name, Field, Number)
    ).

fields_of(Name, Fields) :- ( struct(Name, Fields) -> true ; existence_error(struct, Name) ).

position(Name, Field, Position) :-
    must_be(atom, Field),
    fields_of(Name, Fields),
    ( nth1(Position, Fields, Field) -> true ; existence_error(field, Field, Name) ).

field_value(Name, Given, Position, Value) :-
    (   nonvar(Given), Given = Field:Value
    ->  position(Name, Field, Position)
    ;   type_error(field:value, Given)
    ).

fill(Name, Term, Given) :-
    field_value(Name, Given, Position, Value),
    ( arg(Position, Term, Value) -> true ; domain_error(field_given_once, Given) ).

%!  update_struct(+Name, +Changes, ?Old, ?New) is semidet.
%   New is the struct Old with each Field:Value of Changes.
update_struct(Name, Changes, Old, New) :-
    fields_of(Name, Fields),
    same_length(Fields, Olds),
    Old =.. [Name|Olds],
    foldl(changed(Name), Changes, Olds, News),
    New =.. [Name|News].

changed(Name, Change, Olds, News) :-
    field_value(Name, Change, Position, Value),
    nth1(Position, Olds, _, Others),
    nth1(Position, News, Value, Others).
