/* Merge sort under an order that the program defines. */

:- module(sort, [predsort/3, locale_sort/2]).

:- meta_predicate predsort(3, +, -).

%!  predsort(:Compare, +List, -Sorted) is semidet.
%   Sorts by call(Compare, Order, A, B), keeping the first of elements that are `=`.
predsort(Compare, List, Sorted) :-
    ( is_list(List) -> true ; must_be(list, List) ),
    length(List, Length),
    ( Length =:= 0 -> Result = [] ; sort_prefix(Length, Compare, List, _, Result) ),
    !,
    Sorted = Result.

sort_prefix(Length, Compare, List, Rest, Sorted) :-
    (   Length =:= 1
    ->  List = [X|Rest],
        Sorted = [X]
    ;   Front is Length >> 1,
        Back is Length - Front,
        sort_prefix(Front, Compare, List, Middle, Xs),
        sort_prefix(Back, Compare, Middle, Rest, Ys),
        merge_runs(Xs, Ys, Compare, Sorted)
    ).

merge_runs(Xs, Ys, Compare, Merged) :-
    (   Xs == []
    ->  Merged = Ys
    ;   Ys == []
    ->  Merged = Xs
    ;   Xs = [X|Xs1],
        Ys = [Y|Ys1],
        call(Compare, Order, X, Y),
        (   Order = (<) -> !, Merged = [X|Rest], merge_runs(Xs1, Ys, Compare, Rest)
        ;   Order = (>) -> !, Merged = [Y|Rest], merge_runs(Xs, Ys1, Compare, Rest)
        ;   Order = (=) -> !, Merged = [X|Rest], merge_runs(Xs1, Ys1, Compare, Rest)
        )
    ).

%!  locale_sort(+Atoms, -Sorted) is det.
%   Sorts Atoms by character code, which is the only collation here.
locale_sort(Atoms, Sorted) :- msort(Atoms, Sorted).
