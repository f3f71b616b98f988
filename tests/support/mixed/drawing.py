"""Draws the cases. A series of them shares its graphs, and a batch within that a store."""

import functools
from dataclasses import dataclass
from random import Random

import random_graphs
from brute_force import Kind, Oracle
from brute_force.occurrences import occurrences
from brute_force.taxonomy import draw_taxonomy
from mixed import findings, inexact
from mixed.limits import draw_budget, draw_for_occurrences, draw_limits
from mixed.refusals import DISJOINT, refusals

SERIES = 40  # cases; enough to repay the oracle's enumeration
BATCH = 8  # cases; a store with more runs takes longer to open
_ANY_SHARE = 0.08  # of the cases may be refused or empty; the others are drawn until they are not
_TRIES = 30

FAMILIES = {
    random_graphs.variants: 5,
    functools.partial(random_graphs.variants, bushy=True): 2,
    random_graphs.tangles: 3,
    random_graphs.named: 1,
    random_graphs.ring_systems: 2,
    random_graphs.multigraphs: 1,
    random_graphs.stars: 1,
    random_graphs.forests: 4,
}


@dataclass
class Case:
    seed: int
    oracle: Oracle  # of the graphs that are imported by then
    options: dict  # of `Store.mine`, but `containing` is `(labels, edges)`
    refusals: list
    expected: dict | None  # before --top and --cover
    layout: tuple[int, int]  # the rows of a shard, and those from which a graph is large
    limits: list
    budget: dict
    stops: (
        list  # for each interrupted call: its looks at the clock, --max-patterns, the next budget
    )
    lists_graphs: bool

    @property
    def kind(self):
        return kind_of(self.options)


def kind_of(options):
    mode = "linear" if "linear" in options else "directed" if options["directed"] else "undirected"
    given = {name: options[name] for name in Kind._fields if name in options}
    return Kind(mode, **given, inexact=inexact.of(options))


def expected(oracle, options):
    """Before --top and --cover."""
    others = *Kind._fields, "directed", "linear", "canonical", "top", "cover", "approximate"
    others += (*findings.OPTIONS, *inexact.OPTIONS)
    given = {k: v for k, v in options.items() if k not in others}
    return findings.passed(oracle, kind_of(options), options, given)


class Series:
    """The cases with the seeds from `number * SERIES` on."""

    def __init__(self, number):
        random = self._random = Random(number)
        self._number = number
        (family,) = random.choices(list(FAMILIES), FAMILIES.values())
        self._forests = family is random_graphs.forests
        self._mode = random.choice(["undirected"] * 4 + ["directed"] * 3 + ["linear"])
        self._rings = random.choices(
            [(3, 3), (3, 4), (3, 6), (4, 4), (4, 5), (5, 6), "all", "all"], k=2
        )
        graphs, classes = self._with_classes(family(random))
        first = random.randint((len(graphs) + 1) // 2, max(1, len(graphs) - 1))
        self._whole = Oracle(graphs, classes)
        self._first_import = Oracle(graphs[:first], classes and classes[:first])
        self._taxonomy = draw_taxonomy(random, graphs)
        self._rows = [len(labels) + len(edges) for labels, edges in graphs]

    def _with_classes(self, graphs):
        """Copies of a graph mostly share a class, so that some patterns are significant."""
        random = self._random
        names = random.choice([None, None, "ab", "ab", "ab", "abc", [1.0, 2.0, 3.0]])
        if not names:
            return graphs, None
        pairs = [
            (graph, random.choice([names[at % len(names)]] * 12 + [*names, None]))
            for at, graph in enumerate(graphs)
            for _ in range(random.choice([1, 2, 4, 6]))
        ]
        random.shuffle(pairs)
        classes = [names[0]] + [name for _, name in pairs[1:]]
        if names[0] == 1.0 and random.random() < 0.5:  # no ties
            classes = [each and each + at / 64 for at, each in enumerate(classes)]
        return [graph for graph, _ in pairs], classes

    def batches(self):
        first = self._number * SERIES
        for start in range(first, first + SERIES, BATCH):
            yield list(self._batch(range(start, start + BATCH)))

    def _batch(self, seeds):
        """Some have a second import half way, after which the first half is asked again."""
        random, asked = self._random, []
        shard_rows = max(1, sum(self._rows) // random.choice([1, 2, 2, 3, 4]))
        self._large_rows = max(8, max(self._rows) - 2) if random.random() < 0.12 else 250_000
        budget, grows = draw_budget(random), len(self._rows) > 1 and random.random() < 0.25
        for at, seed in enumerate(seeds):
            oracle = self._first_import if grows and at < BATCH // 2 else self._whole
            if grows and at >= BATCH // 2:
                question = self._answered(oracle, asked[at - BATCH // 2])
            else:
                question = self._fruitful(oracle, asked, to_reuse=grows)
            asked.append(question[0])
            stops = [
                (random.randint(1, 16), random.choice([None, None, 3]), draw_budget(random))
                for _ in range(random.choice([0] * 16 + [1, 1, 3]))
            ]
            limits = draw_limits(random, len(oracle.graphs))
            if question[0].get("measure") == "occurrences":
                limits += draw_for_occurrences(random)
            work = (shard_rows, self._large_rows), limits, budget, stops
            yield Case(seed, oracle, *question, *work, lists_graphs=random.random() < 0.1)

    def _refusals(self, oracle, options):
        has_large_graph = max(self._rows[: len(oracle.graphs)]) > self._large_rows
        return refusals(options, oracle, has_large_graph)

    def _answered(self, oracle, options):
        refused = self._refusals(oracle, options)
        return options, refused, None if refused else expected(oracle, options)

    def _fruitful(self, oracle, asked, to_reuse):
        """The kind and the measure are held for a while, or those that seldom fit would be rare."""
        anything = self._random.random() < _ANY_SHARE
        for tried in range(_TRIES):
            if tried % 6 == 0:
                what = self._kind_and_measure(to_reuse and self._random.random() < 0.5)
                least = {"min_support": 1, "max_vertices": 2}
                while not anything and self._refusals(oracle, what | least):
                    what = self._kind_and_measure(False)
            options = what | self._selection(oracle, what, anything)
            options = inexact.within_reach(self._random, options)
            _, refused, patterns = self._answered(oracle, options)
            if options not in asked and (anything or patterns):
                break
        return options, refused, patterns

    def _some(self, shares, **choices):
        random = self._random
        shares = zip(choices.items(), shares, strict=True)
        return {name: random.choice(of) for (name, of), share in shares if random.random() < share}

    def _kind_and_measure(self, reusable):
        random = self._random
        options = {"linear": True} if self._mode == "linear" else {}
        options = options or {"directed": self._mode == "directed"}
        if self._forests and random.random() < 0.9:
            options = {"directed": True, "trees": random.choice(["ordered", "unordered"])}
        options |= self._some(
            [0.45, 0.25, 0.5 if "trees" in options else 0.005],
            canonical=["dfs", "dfs", "bfs"],
            shape=["tree", "path", "clique"],
            embedded=[True],
        )
        if reusable:
            return options
        options |= self._some(
            [0.25, 0.22, 0.22, 0.45],
            induced=[True],
            rings=self._rings,
            min_connectivity=[1, 2, 2, 2, 2, 3],
            measure=["mni", "mni", *DISJOINT, *DISJOINT, "occurrences", "occurrences"],
        )
        options |= self._some([0.15], taxonomy=[self._taxonomy])
        share = 0.12 if options.get("measure") in DISJOINT else 0.005
        options |= self._some([share], approximate=[True])
        return inexact.perhaps(random, options, self._whole.graphs)

    def _selection(self, oracle, what, anything):
        random, of_graphs = self._random, "measure" not in what
        low = [1, 1, 2, 2, 2, 3, 4]
        options = self._some(
            [0.94, 0.45, 0.35, 0.4, 0.15, 0.12, 0.12, 0.2, 0.15 * (of_graphs or anything)],
            min_support=[*low, "20%", "35%", "50%"] if of_graphs else [*low, 6, 9, "5%", "15%"],
            delta=["0", "0", "0", "0", "1/5", "1/3", "1/2", "1", "1"],
            min_edges=[0, 0, 0, 2, 3],
            max_edges=[0, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6],
            max_vertices=[1, 2, 3, 3, 4, 4, 5],
            min_vertices=[2, 3, 4],
            max_support=[1, 2, 3, 5, 8, "50%", "80%"],
            top=[1, 2, 3, 5, 8, 20],
            cover=[1, 2, 3, 100],
        )
        if "taxonomy" in what:  # The oracle goes no further.
            options["max_edges"] = min(options.get("max_edges", 4), kind_of(what).depth)
        options |= self._some([0.4 if "top" in options else 0.005], by=["size"])
        if (of_graphs and oracle.sizes) or anything:
            options |= self._some([0.35, 0.3], focus="aab", max_p=[0.0517, 0.4973, 0.9871, 0.9871])
            share = 0.5 if "focus" in options else 0.02
            options |= self._some([share], max_complement=[0, 1, 3, "40%"])
            options = self._by_scores(options, anything)
        if what.get("measure") == "occurrences" and random.random() < 0.3:
            options |= {"shuffles": random.choice([1, 3]), "seed": random.choice([0, 1, 2**63])}
        if random.random() < 0.13:
            kind = kind_of(what)._replace(induced=False, rings=None, embedded=False, inexact=None)
            parts = occurrences(random.choice(oracle.graphs), kind)
            if queries := [part for part in parts if len(part[1]) <= 3]:
                options["containing"] = random.choice(queries)
        return options

    def _by_scores(self, options, anything):
        random = self._random
        if random.random() < 0.25:
            options |= {"by": "score", "top": random.choice([1, 2, 3, 5, 8, 20])}
        elif random.random() < 0.3:
            options["max_p"] = random.choice([0.0517, 0.4973, 0.9871])
        if options.keys() & {"by", "max_p"} and random.random() < 0.6:
            left_out = ["min_support"] + ["focus", "max_complement"] * ("max_p" in options)
            options = {name: value for name, value in options.items() if name not in left_out}
        shuffles = 0.35 if "max_p" in options else 0.03
        shares = [0.3 * (anything or "cover" not in options), 0.2, shuffles]
        options |= self._some(shares, distinct=[1, 2, 4, 30], adjust_for=["size"], shuffles=[9, 20])
        return options | self._some(["shuffles" in options], seed=[0, 1, 2**63])
