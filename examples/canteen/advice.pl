% Rules of one's own on top of the compiled canteen.dl.

:- use_module(library(dlcompile)).
:- dl_load(canteen), dl_load_facts(monday).

% Only when the twin fails is it settled that no allergen follows from what is on record.
advice(Dish, avoid) :- allergenic(Dish).
advice(Dish, 'ask the cook') :- possibly_allergenic(Dish), \+ allergenic(Dish).
advice(Dish, 'none on record') :- \+ possibly_allergenic(Dish).

menu :-
    setof(Dish, cheap(Dish), Dishes),
    forall((member(Dish, Dishes), once(advice(Dish, Advice))), format("~w: ~w~n", [Dish, Advice])).

main :-
    menu,
    dl_add([instance(salad, 'Dish'), related(salad, price, 3), related(soup, contains, almonds)]),
    format("~nWith a salad, and almonds in the soup:~n"),
    menu.
