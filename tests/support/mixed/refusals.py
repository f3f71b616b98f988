"""The only combinations that may be refused, and each of them must be."""

import math

from brute_force import count_of
from mixed import inexact

DISJOINT = "vertex-disjoint", "edge-disjoint"


def refusals(options, oracle, has_large_graph):
    """Words of each error that these options of `Store.mine` call for."""
    get, given = options.get, options.keys()
    measure, focus = get("measure", "graphs"), get("focus")
    linear, trees, of_graphs = "linear" in given, "trees" in given, measure == "graphs"
    has_values = any(isinstance(each, float) for each in oracle.sizes)
    population = oracle.population(measure, focus)
    least = max(1, count_of(get("min_support", 1), population, math.ceil))
    switches = measure == "occurrences" and "shuffles" in given
    given -= {"shuffles"} if switches else set()  # Then it has nothing to do with classes.
    by_class = (
        given & {"focus", "max_p", "distinct", "adjust_for", "shuffles"} or get("by") == "score"
    )
    of_occurrences = measure == "occurrences"
    shares = [each for each in (get("min_support"), get("max_support")) if isinstance(each, str)]
    rules = {
        "--shuffles switches edges": switches
        and (linear or trees or "rings" in given or get("min_connectivity", 1) > 1),
        "Give a size limit": of_occurrences and not given & {"max_edges", "max_vertices"},
        "a share of nothing": of_occurrences and shares,
        "--delta have no meaning": of_occurrences and "delta" in given,
        "leave out one of the two": of_occurrences
        and (by_class or given & {"max_complement", "cover", "approximate"}),
        "falls apart": get("min_connectivity", 1) > 1 and get("shape") in ("tree", "path"),
        "only --canonical dfs": get("induced") and get("canonical") == "bfs",
        "This is a linear search": linear
        and (
            given & {"shape", "rings", "min_connectivity", "induced", "canonical"}
            or get("min_edges") == 0
        ),
        "This is a tree search": trees
        and (
            given & {"rings", "min_connectivity", "induced", "canonical"}
            or get("shape") == "clique"
            or not of_graphs
        ),
        "--taxonomy goes only": "taxonomy" in given
        and (
            given & {"linear", "induced", "embedded", *inexact.OPTIONS}
            or get("shape") == "clique"
            or measure not in ("graphs", "mni")
        ),
        "--embedded is for rooted trees": get("embedded") and not trees,
        "supports are exact": get("approximate") and measure not in DISJOINT,
        "need not be connected": linear and measure == "mni",
        "is not available": measure in DISJOINT
        and given & {"linear", "induced", "rings", "min_connectivity"},
        "is about graphs": not of_graphs and (by_class or given & {"max_complement", "cover"}),
        "must see a whole graph": not of_graphs
        and has_large_graph
        and ("rings" in given or ("induced" in given and not of_occurrences)),
        "is above --max-edges": get("min_edges", 1) > get("max_edges", math.inf),
        "is above --max-vertices": get("min_vertices", 1) > get("max_vertices", math.inf),
        "below the minimum support": count_of(get("max_support", math.inf), population, math.floor)
        < least,
        "Give a minimum support": not given & {"min_support", "top", "max_p"}
        and not of_occurrences,
        "still need -s": "min_support" not in given and get("delta", "0") != "0",
        "cannot find a support": focus and "max_p" in given and "min_support" not in given,
        "only one of --distinct and --cover": {"distinct", "cover"} <= given,
        "--shuffles cannot correct": "shuffles" in given and focus,
        "--shuffles needs -s or --max-p": "shuffles" in given
        and not given & {"min_support", "max_p"},
        "--shuffles needs classes": "shuffles" in given and has_values,
        "no corrected p-value is as low": not switches
        and get("max_p", 1) * (get("shuffles", math.inf) + 1) < 1,
        "says what --top goes by": "by" in given and "top" not in given,
        "--max-complement needs --focus": "max_complement" in given and not focus,
        "these graphs have values": focus and has_values,
        "needs graphs with classes": by_class and not oracle.sizes,
        "No graph has the class": focus and focus not in oracle.sizes,
    }
    return [words for words, applies in rules.items() if applies] + inexact.refusals(options)
