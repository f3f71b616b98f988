"""The random networks of a run, as the brute-force miner's graphs."""

from array import array

from oofsg import _kernel


def drawing_from(run, graphs):
    """A function from a number, and perhaps the rounds, to all graphs as one random network."""
    stored, stop = run._stored, _kernel.StopFlag()
    network = stored.tiling.network(stored.collection.pieces, "", (10**9, 1), stop)
    sizes = array("I", [len(labels) for labels, _ in graphs]).tobytes()
    networks = _kernel.RandomNetworks(network.kernel, sizes, stored.settings.seed % 2**64, stop)
    labels = joined(graphs)[0]
    return lambda *arguments: (labels, sorted(networks.edges(*arguments)))


def joined(graphs):
    labels, edges = [], []
    for own_labels, own_edges in graphs:
        edges += [(len(labels) + a, len(labels) + b, label) for a, b, label in own_edges]
        labels += own_labels
    return labels, edges
