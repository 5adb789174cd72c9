% Tabled queries over the compiled bicycle.dl.

% Two parts are linked if one small assembly holds both, or by way of a third. Without a table this would loop.
:- table linked/2.
linked(X, Y) :- partOf(X, Assembly), Assembly \== tourer, hasPart(Assembly, Y), X \== Y.
linked(X, Z) :- linked(X, Y), linked(Y, Z), X \== Z.

main :-
    report('parts of the front end', X, hasPart(frontEnd, X)),
    report('affected by a recall', X, affected(X)),
    report('unsafe', X, unsafe(X)),
    report('linked to the cable', X, linked(cable, X)).

report(Title, X, Goal) :-
    setof(X, Goal, Answers),
    write(Title), write(': '), write(Answers), nl.
