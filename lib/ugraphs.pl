/* Directed graphs as ordered lists of Vertex-Neighbours, each Neighbours an ordered
   set. Every vertex that occurs has an entry. */

:- module(ugraphs,
          [ add_edges/3, add_vertices/3, complement/2, compose/3,
            connect_ugraph/3, del_edges/3, del_vertices/3, edges/2, neighbors/3,
            neighbours/3, reachable/3, top_sort/2, top_sort/3,
            transitive_closure/2, transpose_ugraph/2, ugraph_union/3, vertices/2,
            vertices_edges_to_ugraph/3
          ]).

%!  vertices_edges_to_ugraph(+Vertices, +Edges, -Graph) is det.
%   Graph has Vertices, the From-To pairs of Edges, and their ends.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Froms, Tos),
    append([Vertices, Froms, Tos], Mentioned),
    sort(Mentioned, All),
    group_pairs_by_key(Sorted, Groups),
    entries(All, Groups, Graph).

entries([], _, []).
entries([V|Vs], Groups, [V-Ns|Graph]) :-
    ( Groups = [From-Tos|Rest], From == V -> Ns = Tos ; Ns = [], Rest = Groups ),
    entries(Vs, Rest, Graph).

%!  vertices(+Graph, -Vertices) is det.
%   Vertices is the ordered set of the vertices of Graph.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

%!  edges(+Graph, -Edges) is det.
%   Edges is the ordered set of the From-To pairs of Graph.
edges(Graph, Edges) :- foldl(edges_from, Graph, Edges, []).

edges_from(V-Ns, Edges, Tail) :- foldl(edge(V), Ns, Edges, Tail).

edge(From, To, [From-To|Tail], Tail).

%!  neighbours(+Vertex, +Graph, -Neighbours) is semidet.
%   Neighbours is the ordered set of the vertices that Vertex has an edge to.
neighbours(Vertex, [V-Ns|Graph], Neighbours) :-
    ( V == Vertex -> Neighbours = Ns ; neighbours(Vertex, Graph, Neighbours) ).

%!  neighbors(+Vertex, +Graph, -Neighbours) is semidet.
%   Another name for neighbours/3.
neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

%!  ugraph_union(+Graph1, +Graph2, -Graph) is det.
%   Graph has the vertices and edges of both.
ugraph_union(Graph1, Graph2, Graph) :-
    append(Graph1, Graph2, Entries),
    keysort(Entries, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(joined_entry, Groups, Graph).

joined_entry(V-Sets, V-Ns) :- ord_union(Sets, Ns).

%!  add_vertices(+Graph0, +Vertices, -Graph) is det.
%   Graph is Graph0 with Vertices.
add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph0, Added, Graph).

%!  add_edges(+Graph0, +Edges, -Graph) is det.
%   Graph is Graph0 with Edges and their ends.
add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph0, Added, Graph).

%!  del_vertices(+Graph0, +Vertices, -Graph) is det.
%   Graph is Graph0 without Vertices and their edges.
del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Unwanted),
    convlist(entry_without(Unwanted), Graph0, Graph).

entry_without(Unwanted, V-Ns0, V-Ns) :-
    \+ ord_memberchk(V, Unwanted),
    ord_subtract(Ns0, Unwanted, Ns).

%!  del_edges(+Graph0, +Edges, -Graph) is det.
%   Graph is Graph0 without Edges.
del_edges(Graph0, Edges, Graph) :-
    sort(Edges, Unwanted),
    edges(Graph0, Before),
    ord_subtract(Before, Unwanted, After),
    with_edges(Graph0, After, Graph).

with_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).

%!  transpose_ugraph(+Graph, -Transposed) is det.
%   Transposed is Graph with every edge reversed.
transpose_ugraph(Graph, Transposed) :-
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    with_edges(Graph, Reversed, Transposed).

%!  complement(+Graph, -Complement) is det.
%   Complement has the edges between different vertices that Graph lacks.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(complement_entry(Vertices), Graph, Complement).

complement_entry(Vertices, V-Ns, V-Others) :-
    ord_add_element(Ns, V, Taken),
    ord_subtract(Vertices, Taken, Others).

%!  compose(+Left, +Right, -Graph) is det.
%   Graph has an edge for each edge of Left followed by one of Right.
compose(Left, Right, Graph) :-
    vertices(Right, Vertices),
    add_vertices(Left, Vertices, Widened),
    ord_list_to_assoc(Right, Index),
    maplist(composed_entry(Index), Widened, Graph).

composed_entry(Index, V-Ns, V-Next) :- successors(Index, Ns, Next).

successors(Index, Vertices, Next) :-
    convlist(neighbours_in(Index), Vertices, Sets),
    ord_union(Sets, Next).

neighbours_in(Index, V, Ns) :- get_assoc(V, Index, Ns).

%!  reachable(+Vertex, +Graph, -Vertices) is semidet.
%   Vertices is the ordered set of Vertex and all that a path from it leads to.
reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    get_assoc(Vertex, Index, _),
    spread([Vertex], Index, [Vertex], Vertices).

spread([], _, Seen, Seen).
spread([V|Vs], Index, Seen0, Seen) :-
    successors(Index, [V|Vs], Next),
    ord_union(Seen0, Next, Seen1, New),
    spread(New, Index, Seen1, Seen).

%!  transitive_closure(+Graph, -Closure) is det.
%   Closure has an edge for each path of Graph.
transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    maplist(closed_entry(Index), Graph, Closure).

closed_entry(Index, V-Ns, V-Reached) :- spread(Ns, Index, Ns, Reached).

%!  top_sort(+Graph, -Sorted) is semidet.
%   Sorted has the vertices with every edge pointing forward; fails on a cycle.
top_sort(Graph, Sorted) :- top_sort(Graph, [], Sorted).

%!  top_sort(+Graph, ?Tail, -Sorted) is semidet.
%   As top_sort/2, giving a list that ends in Tail.
top_sort(Graph, Tail, Sorted) :-
    transpose_ugraph(Graph, Incoming),
    maplist(vertex_state, Graph, Incoming, States),
    ord_list_to_assoc(States, Index),
    convlist(source, Incoming, Sources),
    peel(Sources, Index, Order),
    same_length(Graph, Order),
    append(Order, Tail, Sorted).

vertex_state(V-Ns, _-Froms, V-state(Waiting, Ns)) :- length(Froms, Waiting).

source(V-[], V).

% Kahn's algorithm, with a stack of the vertices that wait for nothing.
peel([], _, []).
peel([V|Ready0], Index, [V|Order]) :-
    get_assoc(V, Index, state(_, Ns)),
    foldl(release(Index), Ns, Ready0, Ready),
    peel(Ready, Index, Order).

release(Index, V, Ready0, Ready) :-
    get_assoc(V, Index, State),
    arg(1, State, Waiting0),
    Waiting is Waiting0 - 1,
    setarg(1, State, Waiting),
    ( Waiting =:= 0 -> Ready = [V|Ready0] ; Ready = Ready0 ).

%!  connect_ugraph(+Graph0, -Start, -Graph) is det.
%   Graph is Graph0 with a new least vertex Start that has an edge to every other.
connect_ugraph([], 0, []).
connect_ugraph([First-Ns|Rest], Start, [Start-Vertices, First-Ns|Rest]) :-
    vertices([First-Ns|Rest], Vertices),
    ( number(First) -> Start is First - 1 ; Start = 0 ).
