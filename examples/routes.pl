% Shortest routes on a map with cycles. Tabling keeps only the best answer for each
% pair of towns, so the left-recursive definition ends.
%
%     fidelog examples/routes.pl -g main -t halt

road(ashby, brill, 7).
road(ashby, corfe, 9).
road(ashby, frome, 14).
road(brill, corfe, 10).
road(brill, deal, 15).
road(corfe, deal, 11).
road(corfe, frome, 2).
road(deal, ely, 6).
road(ely, frome, 9).

link(A, B, Miles) :- ( road(A, B, Miles) ; road(B, A, Miles) ).

% route(From, To, Best), where Best is Miles-TownsInReverse
:- table route(_, _, lattice(shorter/3)).

route(From, From, 0-[From]).
route(From, To, Miles-[To|Towns]) :-
    route(From, Via, Best),
    Best = Before-Towns,
    link(Via, To, Step),
    Miles is Before + Step.

shorter(A, B, Best) :- ( A @=< B -> Best = A ; Best = B ).

main :-
    forall(order_by([asc(Miles), asc(To)], ( route(ashby, To, Best), Best = Miles-Reversed )),
           ( reverse(Reversed, Towns),
             atomic_list_concat(Towns, ' > ', Way),
             format("~w~t~8|~t~d~4+ miles  ~w~n", [To, Miles, Way]) )).
