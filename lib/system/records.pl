% The recorded database. A record is a clause of record/2, so that erase/1 works on its reference.

:- module('$records',
          [ recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3,
            instance/2, current_key/1
          ]).

:- dynamic record/2.

% Of a compound key, only the name and the arity count.
key(Key, Plain) :-
    (   compound(Key)
    ->  compound_name_arity(Key, Name, Arity),
        compound_name_arity(Plain, Name, Arity)
    ;   var(Key)
    ->  throw(error(instantiation_error, _))
    ;   ( float(Key) ; string(Key) )
    ->  throw(error(type_error(key, Key), _))
    ;   Plain = Key
    ).

%!  recorda(+Key, +Term) is det.
%   Records a copy of Term as the first under Key.
recorda(Key, Term) :- recorda(Key, Term, _).

%!  recorda(+Key, +Term, -Reference) is det.
%   As recorda/2, giving a reference for erase/1.
recorda(Key, Term, Reference) :- key(Key, Plain), asserta(record(Plain, Term), Reference).

%!  recordz(+Key, +Term) is det.
%   Records a copy of Term as the last under Key.
recordz(Key, Term) :- recordz(Key, Term, _).

%!  recordz(+Key, +Term, -Reference) is det.
%   As recordz/2, giving a reference for erase/1.
recordz(Key, Term, Reference) :- key(Key, Plain), assertz(record(Plain, Term), Reference).

%!  recorded(?Key, ?Term) is nondet.
%   Term is recorded under Key.
recorded(Key, Term) :- recorded(Key, Term, _).

%!  recorded(?Key, ?Term, ?Reference) is nondet.
%   Term is recorded under Key with Reference.
recorded(Key, Term, Reference) :-
    ( var(Key) -> Plain = Key ; key(Key, Plain) ),
    clause(record(Plain, Term), true, Reference).

%!  instance(+Reference, -Term) is semidet.
%   The record or the clause that Reference names.
instance(Reference, Term) :-
    (   nonvar(Reference), clause(record(_, Recorded), true, Reference)
    ->  Term = Recorded
    ;   '$clause_term'(Reference, Term)
    ).

%!  current_key(?Key) is nondet.
%   Something is recorded under Key.
current_key(Key) :- distinct(Key, record(Key, _)).
