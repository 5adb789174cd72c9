% Facts, typed under the names of the compiled cluster.dl.
server(ash; birch; cedar; dogwood).
memory(ash, 128). memory(birch, 64). memory(cedar, 32). memory(dogwood, 256).
sharesRackWith(ash, birch). sharesRackWith(cedar, dogwood).
writer(orders; payments). report(audit).

rent(ash, 5). rent(birch, 3). rent(cedar, 2). rent(dogwood, 9).
job(orders; payments; audit).

% Give each job a server of its own, as cheaply as the ontology allows.
{ runs(Server, Job) : rent(Server, _) } = 1 :- job(Job).
:- runs(Server, Job), runs(Server, Other), Job < Other.
:- runs(dogwood, payments).  % A wish of our own.
#minimize { Rent, Server : runs(Server, _), rent(Server, Rent) }.

#show runs/2.
#show primary/1.
