% A first schedule for n tasks on one resource. Each task placed moves all the others: n^2 steps.
:- use_module(library(clpfd)).

main :-
    n(N), numlist(1, N, Ids), maplist(task, Ids, Starts, Tasks), Horizon is 10*N, Starts ins 0..Horizon,
    cumulative(Tasks, [limit(5)]), once(labeling([min], Starts)), max_list(Starts, Last), print(Last), nl.

task(Id, Start, task(Start, Duration, _, Demand, Id)) :- Duration is 1 + Id*7 mod 9, Demand is 1 + Id*5 mod 3.
