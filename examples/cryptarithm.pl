% Solves any sum of words in which each letter is a different digit.
%
%     fidelog examples/cryptarithm.pl -g main -t halt
%     fidelog examples/cryptarithm.pl -g 'solve("TWO + TWO = FOUR")' -t halt

:- use_module(library(clpfd)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

main :- maplist(solve, ["SEND + MORE = MONEY", "CROSS + ROADS = DANGER", "ONE + ONE = ELEVEN"]).

solve(Text) :-
    string_codes(Text, Codes),
    phrase(equation(Words, Total), Codes),
    format("~w~n", [Text]),
    (   solution(Words, Total, Numbers, Sum)
    *-> atomic_list_concat(Numbers, ' + ', Left),
        format("  ~w = ~d~n", [Left, Sum]),
        fail
    ;   format("  no solution~n")
    ).
solve(_).

equation(Words, Total) --> sequence(word, "+", Words), "=", word(Total).

word([Letter|Letters]) --> blanks, alpha_to_lower(Letter), sequence(alpha_to_lower, Letters), blanks.

solution(Words, Total, Numbers, Sum) :-
    append([Total|Words], AllLetters),
    sort(AllLetters, Letters),
    pairs_keys_values(Key, Letters, Digits),
    Digits ins 0..9,
    all_different(Digits),
    maplist(word_value(Key), [Total|Words], [Right|Terms]),
    foldl(plus_term, Terms, 0, Left),
    Left #= Right,
    label(Digits),
    maplist(is, [Sum|Numbers], [Right|Terms]).

% The value stays an expression, so that the solver sees one linear equation.
word_value(Key, Word, Value) :-
    maplist(digit_of(Key), Word, [First|Others]),
    First #\= 0,
    foldl(next_digit, Others, First, Value).

digit_of(Key, Letter, Digit) :- memberchk(Letter-Digit, Key).

next_digit(Digit, Value, 10 * Value + Digit).

plus_term(Term, Sum, Sum + Term).
