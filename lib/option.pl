/* Option lists, whose members are Name(Value) or Name = Value. The first option of a
   name counts. */

:- module(swi_option,
          [ merge_options/3, meta_options/3, option/2, option/3, select_option/3,
            select_option/4
          ]).

:- meta_predicate meta_options(1, :, -).

%!  option(?Option, +Options) is semidet.
%   Option unifies with the option of its name in Options.
option(Option, Options) :- select_option(Option, Options, _).

%!  option(?Option, +Options, +Default) is semidet.
%   As option/2, with Default for the value if Options has no such name.
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%!  select_option(?Option, +Options, -Rest) is semidet.
%   As option/2, and Rest has the other options.
select_option(Option, Options, Rest) :-
    take(Option, Options, Found, Rest),
    Option = Found.

%!  select_option(?Option, +Options, -Rest, +Default) is semidet.
%   As option/3, and Rest has the other options.
select_option(Option, Options, Rest, Default) :-
    (   take(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

take(Option, Options, Found, Rest) :-
    ( is_list(Options) -> true ; must_be(list, Options) ),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Others)
    ->  Rest = Others
    ;   Arity =:= 1,
        arg(1, Found, Value),
        selectchk(Name = Value, Options, Rest)
    ).

%!  merge_options(+New, +Old, -Merged) is det.
%   Merged is sorted, and has New and the options of Old with other names.
merge_options(New, Old, Merged) :-
    append(New, Old, All),
    maplist(named_option, All, Pairs),
    sort(1, @<, Pairs, Firsts),
    pairs_values(Firsts, Options),
    sort(Options, Merged).

named_option(Written, Name-Option) :-
    (   Written = (Name = Value)
    ->  Option =.. [Name, Value]
    ;   functor(Written, Name, _),
        Option = Written
    ).

%!  meta_options(:IsMeta, :Options0, -Options) is det.
%   Qualifies with the caller's module the values whose names satisfy IsMeta.
meta_options(IsMeta, Module:Options0, Options) :-
    maplist(qualified_option(IsMeta, Module), Options0, Options).

qualified_option(IsMeta, Module, Option0, Option) :-
    (   Option0 = (Name = Value), call(IsMeta, Name)
    ->  Option = (Name = Module:Value)
    ;   Option0 =.. [Name, Value], call(IsMeta, Name)
    ->  Option =.. [Name, Module:Value]
    ;   Option = Option0
    ).
