"""Works out what to tell a user whose import or run was cut short.

That is the command that resumes the work, and the partial result that the store already holds.
"""

import shlex

from oofsg.api.open_store import OpenStore
from oofsg.base.errors import Stopped
from oofsg.base.units import plural
from oofsg.engine import pattern_blocks
from oofsg.spec.settings import Settings


def resume_command(store: OpenStore) -> list[str] | None:
    """The words of `oofsg resume`, or None if the input must be given again to go on."""
    words, catalog = ["oofsg", "resume", "--store", store.path], store.reader().catalog
    if store.begun is not None:
        return [*words, "--run", str(store.begun)]
    saved = catalog.pending and catalog.pending.fingerprint
    return words if saved and (saved, catalog.request) == store.importing else None


def patterns_so_far(store: OpenStore) -> int:
    """The number of patterns in the latest run, including its unfinished level."""
    levels = store.reader().catalog.runs[store.begun].levels if store.begun else {}
    return sum(pattern_blocks.summary(level).patterns for level in levels.values())


def has_best_so_far(store: OpenStore, error: BaseException) -> bool:
    """Whether the time limit has struck a run under --by size that has something to show."""
    if type(error) is not Stopped or store.begun is None:
        return False
    return store.reader().catalog.runs[store.begun].best_so_far is not None


def finished_levels(store: OpenStore) -> str | None:
    """A sentence on the finished levels, if any, with the command that exports them."""
    if store.begun is None:
        return None
    record = store.reader().catalog.runs[store.begun]
    kind = Settings(**record.settings).kind
    if record.best_so_far:
        edges = kind.level_text(max(record.best_so_far))
        return f"The best so far has {edges}. A larger pattern has not been ruled out."
    levels = [pattern_blocks.summary(each) for each in record.levels.values() if each.finished]
    if record.finished or not (patterns := sum(level.patterns for level in levels)):
        return None
    words = ["oofsg", "export", "--store", store.path, "--run", str(store.begun)]
    return (
        f"The finished levels, with {plural(patterns, 'pattern')} of up to "
        f"{kind.level_text(levels[-1].edges)}, can be exported: "
        f"{shlex.join(words)} -o partial.txt"
    )
