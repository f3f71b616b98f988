"""The wide questions that `hunt_cliffs.py` asks, and the ways in which it narrows them.

A new kind or measure belongs in `wide_question`, and a new way of choosing in `narrower_questions`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from cliff_families import Drawn
from oofsg.base.graph import Graph

Question = dict[str, Any]
"""Keywords of `oofsg.Store.mine`."""

# It is over the labels that `cliff_families.draw` gives.
_TAXONOMY = {"a": "p", "b": ["p", "q"], "c": "q", "0": "p", "1": "p", "p": "r", "q": "r", "y": "x"}


@dataclass(frozen=True)
class Answer:
    """What a narrower question may lean on, of the answer to a wide one."""

    supports: list[int]  # sorted
    edges: int  # of the largest pattern
    vertices: int
    examples: list[Graph]  # a pattern from the start, the middle and the end


def wide_question(drawn: Drawn, random: Random) -> Question:
    kinds: list[Question] = [{}, {}, {"directed": True}, {"induced": True}, {"shape": "clique"}]
    kinds += [{"rings": "3-6"}, {"linear": True}, {"taxonomy": _TAXONOMY}]
    kinds.append(random.choice(_INEXACT))
    if drawn.is_forest:
        siblings = random.choice(["ordered", "unordered"])
        kinds += [{"trees": siblings}, {"trees": siblings}, {"trees": siblings, "embedded": True}]
        kinds += [{"trees": siblings, "taxonomy": _TAXONOMY}]
    question = random.choice(kinds) | {"min_support": random.choice(["100%", "90%", "50%", "25%"])}
    if not question.keys() & {"trees", "linear", *_INEXACT_OPTIONS} and random.random() < 0.25:
        measures = ["mni"] * 3 + ["vertex-disjoint", "edge-disjoint"] * (
            question.keys() <= _PACKABLE
        )
        least = max(2, round(len(drawn.graphs) * random.choice([0.5, 1, 3])))
        question |= {"measure": random.choice(measures), "min_support": least}
    elif "trees" not in question and random.random() < 0.08:
        return question | {"measure": "occurrences", "min_support": 1, "max_vertices": 4}
    return question | ({"closed": True} if random.random() < 0.25 else {})


_INEXACT: list[Question] = [
    {"missing_edges": 1},
    {"quasi_clique": 0.6, "max_vertices": 5},
    {"induced": True, "unconnected": True, "max_vertices": 5},
]
_INEXACT_OPTIONS = "missing_edges", "quasi_clique", "unconnected"
_PACKABLE = {"min_support", "directed", "shape"}


def narrower_questions(wide: Question, answer: Answer) -> Iterator[tuple[str, Question]]:
    """Each with a name. None has more patterns in its answer than the wide one."""
    edges, supports = answer.edges, answer.supports
    added: dict[str, Question] = {
        "a limit on edges that nothing reaches": {"max_edges": edges + 1},
        "a limit on vertices that nothing reaches": {"max_vertices": answer.vertices + 1},
        "only the largest": {"min_edges": edges},
        "the largest by size": {"top": 1, "by": "size"},
        "the rarer half": {"max_support": supports[len(supports) // 2]},
    }
    for place, example in zip(("small", "middling", "large"), answer.examples, strict=True):
        added[f"containing a {place} pattern"] = {"containing": example}
    if wide.get("closed"):
        yield "maximal", wide | {"closed": False, "maximal": True}
        yield "delta", wide | {"closed": False, "delta": 0.2}
    else:
        added |= {name: {name: True} for name in ("closed", "maximal", "induced")}
        added |= {f"shape {shape}": {"shape": shape} for shape in ("tree", "path", "clique")}
        added["connectivity"] = {"min_connectivity": 2}
        yield "half the edges", wide | {"max_edges": (edges + 1) // 2}
    yield from (
        (name, wide | more) for name, more in added.items() if not more.keys() & wide.keys()
    )
    yield "the median support", wide | {"min_support": supports[len(supports) // 2]}
    yield "the highest support", wide | {"min_support": supports[-1]}
    yield "top", wide | {"min_support": None, "top": min(20, len(supports))}
