"""A segment is a maximal clique of the mapping graph that holds the target."""

from itertools import islice

from dlcompile.model.errors import LimitError
from dlcompile.modes.network.extra import needing_extra
from dlcompile.modes.network.manifest import Network

Segment = tuple[str, ...]
"""The names of its ontologies, in order."""
_MOST_SEGMENTS = 10_000
"""A graph can have exponentially many cliques."""


def segments(network: Network) -> list[Segment]:
    """In alphabetical order. A target without mappings is a segment by itself."""
    with needing_extra():
        import networkx

    graph = networkx.Graph([link.between for link in network.mappings])
    graph.add_node(network.target)
    cliques = list(islice(networkx.find_cliques(graph, [network.target]), _MOST_SEGMENTS + 1))
    if len(cliques) > _MOST_SEGMENTS:
        raise LimitError(f"the network is past the limit on segments, {_MOST_SEGMENTS:,}")
    return sorted(tuple(sorted(clique)) for clique in cliques)


def outsiders(network: Network) -> list[str]:
    """The ontologies that have no mapping to the target, and so are in no segment."""
    inside = {name for link in network.mappings if network.target in link.between for name in link.between}
    return sorted(network.ontologies.keys() - inside - {network.target})
