"""Random sequences of import, mine, drop, match and export agree with a simple model of a store."""

import json
import os
import random
import warnings
from collections import Counter
from dataclasses import dataclass
from unittest import mock

import networkx
import pytest

import brute_force
import oofsg
from cases import form_of, found

SEEDS = range(max(1, round(6 * float(os.environ.get("OOFSG_EXAMPLES", "1")))))
STEPS = 40
FLAGS = {
    "directed": {"directed": True},
    "undirected": {"directed": False},
    "linear": {"linear": True},
}
# How each form of input is read when no flag is given.
DECLARED = {"Graph": "undirected", "DiGraph": "directed", "e": "undirected", "d": "directed"}


@dataclass(eq=False)
class Import:
    form: str
    source: object
    graphs: list
    options: dict
    mode: str
    names: list
    next_id: int

    def is_like(self, other):
        """A file is known by its path, and Python's graphs by what they hold."""
        same = self.source == other.source or self.form in ("Graph", "DiGraph")
        same = same and (self.form, self.options) == (other.form, other.options)
        return same and self.graphs == other.graphs


@dataclass
class Mined:
    imports: int
    mode: str
    patterns: dict


def as_labelled(graphs, options):
    if "ignore_labels" not in options:
        return graphs
    return [(labels, [(a, b, "0") for a, b, _ in edges]) for labels, edges in graphs]


def holds(graph, pattern, mode):
    return pattern in brute_force.subgraphs(graph, mode)


class Machine:
    """Each step acts on the store and on the model, and compares the two."""

    def __init__(self, seed, folder):
        self.chance, self.folder = random.Random(seed), folder
        self.store = oofsg.Store(folder / "store", threads=1)
        self.usual_mode = self.chance.choice(list(FLAGS))
        self.imports, self.unclaimed, self.runs = [], [], {}
        self.files, self.seen = 0, Counter()
        self.in_database = {}

    def drawn_input(self, form):
        chance, graphs = self.chance, []
        for _ in range(chance.randint(1, 3)):
            pairs = [(0, 1), *chance.sample([(1, 2), (0, 2), (2, 3), (1, 3)], chance.randint(0, 2))]
            turned = [pair if form == "Graph" else chance.sample(pair, 2) for pair in pairs]
            edges = sorted((a, b, chance.choice("xxy")) for a, b in turned)
            graphs.append((chance.choices("AAB", k=4), edges))
        if form in ("Graph", "DiGraph"):
            source = [getattr(networkx, form)() for _ in graphs]
            for graph, (labels, edges) in zip(source, graphs, strict=True):
                graph.add_nodes_from((at, {"label": label}) for at, label in enumerate(labels))
                graph.add_weighted_edges_from(edges, weight="label")
            return source, graphs
        self.files += 1
        path, lines = self.folder / f"{self.files}.txt", []
        for number, (labels, edges) in enumerate(graphs):
            lines += [f"t # {path.stem}g{number}"]
            lines += [f"v {at} {label}" for at, label in enumerate(labels)]
            lines += [f"{form} {a} {b} {label}" for a, b, label in edges]
        path.write_text("\n".join(lines) + "\n")
        return path, graphs

    def add(self):
        chance = self.chance
        mode = self.usual_mode if chance.random() < 0.85 else chance.choice(list(FLAGS))
        forms = [form for form, declared in DECLARED.items() if declared == mode]
        if forms and chance.random() < 0.8:
            form, options = chance.choice(forms), {}
        else:
            form, options = chance.choice(list(DECLARED)), dict(FLAGS[mode])
        if chance.random() < 0.15:
            options["ignore_labels"] = "edge"
        source, graphs = self.drawn_input(form)
        self.offer(form, source, as_labelled(graphs, options), options, mode)

    def add_again(self):
        if self.imports:
            self.reopen()
            old = self.chance.choice(self.imports)
            self.offer(old.form, old.source, old.graphs, old.options, old.mode)

    def offer(self, form, source, graphs, options, mode):
        first = max((each.next_id for each in self.imports), default=0)
        names = [
            str(first + at) if isinstance(source, list) else f"{source.stem}g{at}"
            for at in range(len(graphs))
        ]
        new = Import(form, source, graphs, options, mode, names, first + len(graphs))
        with warnings.catch_warnings(record=True, action="always") as told:
            added = self.store.add(source, **options)
        if repeated := next((each for each in self.unclaimed if each.is_like(new)), None):
            self.unclaimed.remove(repeated)
            self.seen["repeat after a drop"] += bool(self.seen["dropped import"])
            assert added == 0
            return
        assert added == len(graphs)
        ignored = options.get("ignore_labels")
        mixed = any(each.options.get("ignore_labels") != ignored for each in self.imports)
        assert any("may mean two things" in str(each.message) for each in told) == mixed
        self.imports.append(new)

    def reopen(self):
        self.store.close()
        self.store = oofsg.Store(self.store.path, threads=1)
        self.unclaimed = list(self.imports)

    def named_graphs(self, imports=None):
        return [
            pair
            for each in self.imports[:imports]
            for pair in zip(each.names, each.graphs, strict=True)
        ]

    def mine(self):
        flag = self.chance.choice([None, None, None, *FLAGS])
        support, modes = self.chance.randint(1, 3), {each.mode for each in self.imports}
        keywords = {"max_edges": 2, **FLAGS.get(flag, {})}
        if not modes or (len(modes) > 1 and not flag):
            with pytest.raises(oofsg.InputError if modes else oofsg.StoreError):
                self.store.mine(support, **keywords)
            return
        mode, graphs = flag or modes.pop(), self.named_graphs()
        if mode == "linear":
            with pytest.raises(oofsg.UsageError, match="--measure mni"):
                self.store.mine(support, measure="mni", **keywords)
        run = self.store.mine(support, **keywords)
        expected = brute_force.mine([graph for _, graph in graphs], support, mode, max_edges=2)
        assert found(run) == expected
        for pattern in run:
            where = [name for name, graph in graphs if holds(graph, form_of(pattern), mode)]
            assert list(pattern.graph_ids()) == where
        self.runs[run.id] = Mined(len(self.imports), mode, expected)
        self.seen["direction left to the input"] += flag is None

    def drop_run(self):
        if self.runs:
            number = self.chance.choice(list(self.runs))
            self.store.drop(number)
            del self.runs[number]

    def drop_import(self):
        if not self.imports:
            return
        number = self.chance.randint(1, len(self.imports))
        for run in [run for run, mined in self.runs.items() if mined.imports >= number]:
            with pytest.raises(oofsg.StoreError, match="counted in run"):
                self.store.drop_import(number)
            self.store.drop(run)
            del self.runs[run]
        gone = self.imports.pop(number - 1)
        self.unclaimed = [each for each in self.unclaimed if each is not gone]
        assert self.store.drop_import(number) == len(gone.graphs)
        self.seen["dropped import"] += 1

    def match(self):
        if not self.runs:
            return
        number, mined = self.chance.choice(list(self.runs.items()))
        run = self.store.run(number)
        assert found(run) == mined.patterns
        source, graphs = self.drawn_input(self.chance.choice(list(DECLARED)))
        graphs = as_labelled(graphs, self.imports[mined.imports - 1].options)
        expected = [[holds(graph, form_of(each), mined.mode) for each in run] for graph in graphs]
        assert run.features(source).toarray().tolist() == expected
        self.seen["match"] += any(map(any, expected))

    def export(self):
        if not self.imports:
            return
        self.store.export_graphs(path := self.folder / "graphs.jsonl")
        written = [
            (
                graph["graph"]["name"],
                (
                    [vertex["label"] for vertex in graph["nodes"]],
                    [(int(e["source"]), int(e["target"]), e["label"]) for e in graph["edges"]],
                ),
            )
            for graph in map(json.loads, path.read_text().splitlines())
        ]
        assert written == self.named_graphs()
        assert len({name for name, _ in written}) == len(written)

        # A database keeps each graph under this id and its place, so no place may change hands.
        exported_id = self.store._store.collection().exported_id("store")
        for place, graph in enumerate(written):
            assert self.in_database.setdefault((exported_id, place), graph) == graph

    def run(self):
        steps = [self.add] * 4 + [self.mine, self.drop_import, self.match, self.export] * 2
        steps += [self.add_again, self.drop_run, self.reopen]
        try:
            for _ in range(STEPS):
                self.chance.choice(steps)()
                assert self.store.status()["graphs"] == len(self.named_graphs())
            self.export()
            self.store.verify()
        finally:
            self.store.close()


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_sequences_agree_with_the_model(tmp_path):
    pytest.importorskip("scipy")
    seen = Counter()
    for seed in SEEDS:
        print("seed", seed)
        (folder := tmp_path / str(seed)).mkdir()
        with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 10 if seed % 2 else 10**5):
            machine = Machine(seed, folder)
            machine.run()
        seen += machine.seen
    if len(SEEDS) >= 6:
        assert len(seen) == 4, seen
