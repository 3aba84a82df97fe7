/* Priority queues as pairing heaps (Fredman, Sedgewick, Sleator and Tarjan). A heap
   is heap(Tree, Size); a tree is `nil` or t(Key, Priority, Subtrees). The least
   priority in the standard order comes first. */

:- module(heaps,
          [ add_to_heap/4, delete_from_heap/4, empty_heap/1, get_from_heap/4,
            heap_size/2, heap_to_list/2, is_heap/1, list_to_heap/2,
            merge_heaps/3, min_of_heap/3, min_of_heap/5, singleton_heap/3
          ]).

%!  empty_heap(?Heap) is semidet.
%   Heap has no entries.
empty_heap(heap(nil, 0)).

%!  singleton_heap(?Heap, ?Priority, ?Key) is semidet.
%   Heap has this one entry.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%!  heap_size(+Heap, -Size) is det.
%   Heap has Size entries.
heap_size(heap(_, Size), Size).

%!  add_to_heap(+Heap0, +Priority, ?Key, -Heap) is det.
%   Heap is Heap0 with one more entry.
add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    link(Tree0, t(Key, Priority, []), Tree),
    Size is Size0 + 1.

%!  get_from_heap(+Heap0, ?Priority, ?Key, -Heap) is semidet.
%   Heap is Heap0 without its first entry.
get_from_heap(heap(t(Key, Priority, Subtrees), Size0), Priority, Key, heap(Tree, Size)) :-
    link_all(Subtrees, Tree),
    Size is Size0 - 1.

%!  min_of_heap(+Heap, ?Priority, ?Key) is semidet.
%   This is the first entry of Heap.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%!  min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2) is semidet.
%   These are the first two entries of Heap.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

%!  delete_from_heap(+Heap0, -Priority, +Key, -Heap) is semidet.
%   Heap is Heap0 without its first entry for Key.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, FirstPriority, FirstKey, Rest0),
    (   FirstPriority-FirstKey = Priority-Key
    ->  Heap = Rest0
    ;   delete_from_heap(Rest0, Priority, Key, Rest),
        add_to_heap(Rest, FirstPriority, FirstKey, Heap)
    ).

%!  merge_heaps(+Heap1, +Heap2, -Heap) is det.
%   Heap has the entries of both.
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    link(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

%!  list_to_heap(+Pairs, -Heap) is det.
%   Heap has an entry for each Priority-Key pair.
list_to_heap(Pairs, Heap) :- foldl(add_pair, Pairs, heap(nil, 0), Heap).

add_pair(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

%!  heap_to_list(+Heap, -Pairs) is det.
%   Pairs are the Priority-Key entries of Heap, first to last.
heap_to_list(heap(Tree, _), Pairs) :- drain(Tree, Pairs).

drain(nil, []).
drain(t(Key, Priority, Subtrees), [Priority-Key|Pairs]) :-
    link_all(Subtrees, Tree),
    drain(Tree, Pairs).

%!  is_heap(@Term) is semidet.
%   Term is a well-formed heap.
is_heap(Term) :-
    nonvar(Term),
    Term = heap(Tree, Size),
    integer(Size),
    (   Tree == nil
    ->  Size =:= 0
    ;   nonvar(Tree),
        Tree = t(_, Least, _),
        count_ordered(Least, Tree, 0, Size)
    ).

count_ordered(Bound, Tree, Count0, Count) :-
    nonvar(Tree),
    Tree = t(_, Priority, Subtrees),
    Bound @=< Priority,
    is_list(Subtrees),
    Count1 is Count0 + 1,
    foldl(count_ordered(Priority), Subtrees, Count1, Count).

% Of equal priorities, the second tree's comes first.
link(First, Second, Tree) :-
    (   First == nil
    ->  Tree = Second
    ;   Second == nil
    ->  Tree = First
    ;   First = t(K1, P1, Below1),
        Second = t(K2, P2, Below2),
        (   P1 @< P2
        ->  Tree = t(K1, P1, [Second|Below1])
        ;   Tree = t(K2, P2, [First|Below2])
        )
    ).

link_all([], nil).
link_all([First|Trees], Tree) :-
    (   Trees = [Second|Rest]
    ->  link(First, Second, Pair),
        link_all(Rest, Others),
        link(Pair, Others, Tree)
    ;   Tree = First
    ).
