"""Chooses the significance test for a run: Fisher's for classes, or Mann-Whitney's for values.

It also gives the memory that the tests need and the cautions that go with their p-values. And it
recognises the runs that release 1.0.0 tested wrongly, which must be mined again.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from oofsg.results.classes import ClassTest
from oofsg.results.scores import least_score
from oofsg.shards.collection import Collection
from oofsg.spec.by_class import VALID_WAY, shuffles_classes
from oofsg.spec.settings import Settings
from oofsg_storage.schema import RunRecord

if TYPE_CHECKING:  # it loads NumPy, which plain output does without
    from oofsg.results.values import ValueTest

# Release 1.0.0 set a class against all other graphs, those with no class too. A run that it tested
# has this at the start of `RunRecord.selection`.
_RELEASE_1_STEP = 1

VALUE_BYTES = 8  # for each graph, as ranks need all the values in memory
SCORE_BYTES = 120  # for each graph: its outcome and strata, and the copies that a split makes
_SHUFFLE_BYTES = 160  # for each graph: a group of shuffles, as it is made and as it is handed on


def significance_test(
    collection: Collection, focus: str | None, patterns: int, minima: Sequence[float] = ()
) -> "ClassTest | ValueTest | None":
    if collection.measured:
        from oofsg.results.values import ValueTest

        return ValueTest(collection, patterns)
    return ClassTest(collection, focus, patterns, minima) if collection.classes else None


def least_significant_score(
    record: RunRecord, collection: Collection, patterns: int | None
) -> float:
    """The least that passes the run's --max-p, if it tested so many patterns."""
    settings = Settings(**record.settings)
    if settings.max_p is None:
        return 0.0
    test = significance_test(collection, settings.focus, patterns or 0, record.shuffled)
    assert test is not None
    return least_score(test.level(settings.max_p))


def memory_by_graph(settings: Settings, collection: Collection) -> tuple[int, str]:
    """The bytes that a run's tests and scores hold for all graphs at once, and what for."""
    ranked = collection.measured and settings.max_p is not None
    each = VALUE_BYTES * ranked + SCORE_BYTES * settings.has_scores
    each += _SHUFFLE_BYTES * shuffles_classes(settings)
    purpose = "to rank the values" if each == VALUE_BYTES else "to score the patterns"
    return each * collection.graphs, f"to mine and {purpose}"


def cautions(record: RunRecord) -> list[str]:
    """What a reader of the run's p-values must be told."""
    settings, said = Settings(**record.settings), []
    if settings.focus is not None and settings.max_p is not None:
        said.append(
            "--focus chooses patterns by their class before they are tested, so --max-p lets "
            f"through more chance findings than it says. {VALID_WAY}"
        )
    if record.size_explains:
        said.append(
            "size alone explains these findings: among graphs with like numbers of vertices, no "
            "pattern is significant. --adjust-for size allows for that."
        )
    return said


def must_be_mined_again(record: RunRecord, collection: Collection) -> bool:
    """Statistics are worked out when they are read, but what they dropped is lost."""
    settings = Settings(**record.settings)
    return (
        record.selection[:1] == (_RELEASE_1_STEP,)
        and (settings.max_p is not None or settings.max_complement is not None)
        and collection.classified < collection.graphs
    )
