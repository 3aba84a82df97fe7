% A logic puzzle. Four neighbours have the garden plots 1 to 4, from west to east. Each
% grows one crop and has a shed of one colour. Who grows the leeks?
%
% Every name is a variable for a plot number, so a clue is an equation.
%
%     fidelog examples/logic_puzzle.pl -g main -t halt

:- use_module(library(clpfd)).

puzzle([People, Crops, Sheds]) :-
    People = [ada-Ada, ben-Ben, cleo-Cleo, dev-Dev],
    Crops  = [beans-Beans, kale-Kale, leeks-Leeks, peas-Peas],
    Sheds  = [blue-Blue, green-Green, red-Red, white-White],
    maplist(one_plot_each, [People, Crops, Sheds]),

    Ada #= Red,                     % Ada has the red shed.
    Beans #= Green + 1,             % The beans are just east of the green shed.
    abs(Ben - Kale) #= 1,           % Ben is next to the kale.
    Cleo #= 1 #\/ Cleo #= 4,        % Cleo is at one end.
    Dev #= Peas,                    % Dev grows the peas.
    White #< Blue,                  % The white shed is west of the blue one.
    Ada #> Ben,                     % Ada is east of Ben.
    Leeks #\= Blue,                 % The leeks are not by the blue shed.
    Kale #= White.                  % The kale is by the white shed.

one_plot_each(Pairs) :-
    pairs_values(Pairs, Plots),
    Plots ins 1..4,
    all_different(Plots).

main :-
    findall(Groups, ( puzzle(Groups), term_variables(Groups, Plots), label(Plots) ), Solutions),
    length(Solutions, Count),
    format("Solutions: ~d~n", [Count]),
    forall(member(Groups, Solutions), print_solution(Groups)).

print_solution(Groups) :-
    forall(between(1, 4, Plot),
           ( maplist(at_plot(Plot), Groups, Names),
             format("Plot ~d: ~w grows ~w by the ~w shed.~n", [Plot|Names]) )).

at_plot(Plot, Pairs, Name) :- memberchk(Name-Plot, Pairs).
