"""Which test a run's patterns get, and which stored runs were chosen by a wrong one."""

from typing import TYPE_CHECKING

from oofsg.results.classes import ClassTest
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg_storage.schema import RunRecord

if TYPE_CHECKING:  # it loads NumPy, which plain output does without
    from oofsg.results.values import ValueTest

# Release 1.0.0 set a class against all other graphs, those with no class too. A run that it tested
# has this at the start of `RunRecord.selection`.
_RELEASE_1_STEP = 1

VALUE_BYTES = 8  # for each graph, as ranks need all the values in memory


def significance_test(
    collection: Collection, focus: str | None, patterns: int
) -> "ClassTest | ValueTest | None":
    if collection.measured:
        from oofsg.results.values import ValueTest

        return ValueTest(collection, patterns)
    return ClassTest(collection, focus, patterns) if collection.classes else None


def must_be_mined_again(record: RunRecord, collection: Collection) -> bool:
    """Statistics are worked out when they are read, but what they dropped is lost."""
    settings = Settings(**record.settings)
    return (
        record.selection[:1] == (_RELEASE_1_STEP,)
        and (settings.max_p is not None or settings.max_complement is not None)
        and collection.classified < collection.graphs
    )
