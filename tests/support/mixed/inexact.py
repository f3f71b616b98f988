"""The part of a case that asks for missing edges, quasi-cliques or unconnected patterns."""

from brute_force.inexact import Inexact

OPTIONS = "missing_edges", "quasi_clique", "unconnected"

_MOST_VERTICES = 9  # in a graph, as the brute force tries all their sets
_SHARE = 0.2  # of the cases on such graphs
_FOR_ANY = {
    *("min_support", "max_support", "directed", "min_edges", "min_vertices", "max_vertices"),
    *("delta", "top", "by", "cover", "containing", "focus", "max_complement", "max_p"),
    *("distinct", "adjust_for", "shuffles", "seed"),
}
_TAKEN = {
    "quasi_clique": set(),
    "missing_edges": {"edge_support", "max_edges", "shape", "canonical"},
    "unconnected": {"induced", "max_edges"},
}


def of(options):
    given = {name: options[name] for name in OPTIONS if name in options}
    return Inexact(**given) if given else None


def perhaps(random, options, graphs):
    """The options of a kind and a measure, or now and then those of one of these kinds."""
    if max(len(labels) for labels, _ in graphs) > _MOST_VERTICES or random.random() > _SHARE:
        return options
    own = random.choice(
        [
            {"missing_edges": random.choice([0, 1, 1, 1, 1, 2])},
            {"quasi_clique": random.choice(["1/2", "0.5", "0.6", "2/3", "0.75", "1"])},
            {"unconnected": True, "induced": True},
        ]
    )
    allowed = {"directed", "linear", *_TAKEN[next(iter(own))]}
    is_any = random.random() < 0.1
    return {name: value for name, value in options.items() if is_any or name in allowed} | own


def within_reach(random, options):
    """With the limits that the kind or its brute force needs."""
    options, limits = dict(options), Inexact()
    if "missing_edges" in options:
        options["max_edges"] = min(options.get("max_edges", 9), limits.most_edges)
        if random.random() < 0.6:
            options["edge_support"] = random.choice([1, 1, 2, 2, 3, "30%"])
    elif "unconnected" in options:
        options["max_vertices"] = min(options.get("max_vertices", 9), limits.most_vertices)
    elif "quasi_clique" in options and random.random() < 0.95:
        options.pop("max_edges", None)
        options.setdefault("max_vertices", random.randint(2, 10))
    return options


def refusals(options):
    """Words of each error that these options call for."""
    name = next((name for name in _TAKEN if name in options), None)
    get, given = options.get, options.keys()
    if name is None:
        return []
    is_refused = given - _FOR_ANY - _TAKEN[name] - {name} or get("shape") == "clique"
    if name == "missing_edges":
        is_refused = is_refused or not given & {"min_support", "edge_support"}
    if name == "quasi_clique":
        has_edges = get("min_edges", 1) > 1 or get("containing", ((), ()))[1]
        is_refused = is_refused or has_edges or get("max_vertices", 0) < 2
    return [f"This is a --{name.replace('_', '-')} search"] if is_refused else []


def beginnings(labels, edges):
    """The graphs of a code's beginnings, where a vertex with no earlier edge has a step too."""
    for count in range(1, len(labels) + 1):
        done = sum(max(edge[:2]) < count - 1 for edge in edges)
        own = [edge for edge in edges if max(edge[:2]) == count - 1]
        is_joined = any(a != b for a, b, _ in own)
        for size in range(done + is_joined, done + len(own) + 1):
            if (count, size) != (len(labels), len(edges)):
                yield labels[:count], edges[:size]
