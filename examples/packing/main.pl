% Loading parcels into as few vans as possible: a program in modules, with unit tests.
%
%     fidelog examples/packing/main.pl -g main -t halt
%     fidelog examples/packing/tests.pl -g run_tests -t halt

:- use_module(bins).
:- use_module(report).

van_capacity(100).

parcels([piano-70, desk-45, fridge-55, lamp-8, rug-22, bike-18, sofa-60, chair-12]).

main :-
    van_capacity(Capacity),
    parcels(Parcels),
    pack(Parcels, Capacity, Vans),
    print_vans(Vans, Capacity).
