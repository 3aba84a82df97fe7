/* Grammar rules that repeat other rules, for parsing and for generating. */

:- module(dcg_high_order,
          [foreach//2, foreach//3, optional//2, sequence//2, sequence//3, sequence//5]).
:- autoloadable(false).

:- meta_predicate
    foreach(0, //, ?, ?), foreach(0, //, //, ?, ?), optional(//, //, ?, ?),
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?).

%!  sequence(:Element, ?List)// is nondet.
%   One Element for each member of List, as many as possible first.
sequence(Element, List) --> repeated(List, Element).

repeated([X|Xs], Element) --> call(Element, X), repeated(Xs, Element).
repeated([], _) --> [].

%!  sequence(:Element, :Separator, ?List)// is nondet.
%   Elements with a Separator between them; a Separator commits to another Element.
sequence(Element, Separator, List) -->
    (   { nonvar(List) }
    ->  known(List, Element, Separator)
    ;   call(Element, X)
    *-> { List = [X|Xs] },
        (   phrase(Separator)
        ->  !,
            separated(Xs, Element, Separator)
        ;   { Xs = [] }
        )
    ;   { List = [] }
    ).

known([], _, _) --> [].
known([X|Xs], Element, Separator) -->
    call(Element, X),
    (   { Xs == [] }
    ->  []
    ;   phrase(Separator),
        sequence(Element, Separator, Xs)
    ).

separated([X|Xs], Element, Separator) -->
    call(Element, X),
    (   phrase(Separator)
    ->  !,
        separated(Xs, Element, Separator)
    ;   { Xs = [] }
    ).

%!  sequence(:Start, :Element, :Separator, :End, ?List)// is semidet.
%   As sequence//3, between Start and End.
sequence(Start, Element, Separator, End, List) -->
    phrase(Start),
    sequence(Element, Separator, List),
    phrase(End),
    !.

%!  optional(:Match, :Default)// is nondet.
%   Match if it applies, or else Default.
optional(Match, Default) --> ( phrase(Match) -> [] ; phrase(Default) ).

%!  foreach(:Generator, :Element)// is nondet.
%   One Element for each solution of Generator.
foreach(Generator, Element) --> foreach(Generator, Element, []).

%!  foreach(:Generator, :Element, :Separator)// is nondet.
%   As foreach//2, with Separator between the elements.
foreach(Generator, Element, Separator) -->
    {   term_variables(Generator, Bound),
        term_variables(Bound-Element-Separator, All),
        append(Bound, Shared, All),
        findall(Bound, Generator, Solutions)
    },
    instances(Solutions, Bound-Shared-Element-Separator, Shared).

instances([], _, _) --> [].
instances([Solution|Solutions], Pattern, Shared) -->
    { copy_term_nat(Pattern, Solution-Shared-Element-Separator) },
    phrase(Element),
    ( { Solutions == [] } -> [] ; phrase(Separator) ),
    instances(Solutions, Pattern, Shared).
