% Consulting n facts, which the measuring script appends.
main :- n(N), fact(N, _, Value), print(Value), nl.
