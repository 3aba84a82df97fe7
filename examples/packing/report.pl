% Printing a packing.

:- module(report, [print_vans/2]).
:- use_module(bins, [weight/2]).

%!  print_vans(+Vans, +Capacity) is det.
%   Prints the load and contents of each van.
print_vans(Vans, Capacity) :-
    forall(nth1(Number, Vans, Parcels),
           ( weight(Parcels, Load),
             pairs_keys(Parcels, Names),
             atomic_list_concat(Names, ', ', Contents),
             format("Van ~d (~d of ~d kg): ~w~n", [Number, Load, Capacity, Contents]) )).
