% Grammar rules as the loader translates them.

:- begin_tests(grammars).

greeting --> "hi ", name.
name --> [C], { code_type(C, alpha) }, ( name | [] ).
peek(X), [X] --> [X].
not_a --> \+ [a], [_].
first(X) --> [X], !.
first(none) --> [].
twice(Body) --> Body, Body.
item(X, [X|Rest], Rest).
through_call(X) --> call(item, X).
sign(S) --> ( "-" -> { S = minus } ; { S = plus } ).
count, [N] --> [N0], { N is N0 + 1 }.

test(strings_match_codes, nondet) :- phrase(greeting, `hi you`).
test(pushback, X-Rest == a-[a, b]) :- phrase(peek(X), [a, b], Rest).
test(negation_consumes_nothing) :- phrase(not_a, [b]), \+ phrase(not_a, [a]).
test(cut_commits, all(X == [a])) :- phrase(first(X), [a], _).
test(cut_comes_before_the_rest, fail) :- phrase(first(_), [a], [a]).
test(variable_body, L == [x, y, x, y]) :- phrase(twice(([x], [y])), L).
test(call_adds_the_lists_last, X == a) :- phrase(through_call(X), [a]).
test(if_then_else, S-T == minus-plus) :- phrase(sign(S), `-`), phrase(sign(T), []).
test(state, S == [2]) :- call_dcg((count, count), [0], S).
test(unbound_body, error(instantiation_error)) :- phrase(_, []).
test(body_not_callable, error(type_error(callable, 1))) :- phrase(([a], 1), [a]).
test(input_not_a_list, error(type_error(list, a))) :- phrase([], a).

:- end_tests(grammars).
