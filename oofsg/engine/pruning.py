"""Whether blanket pruning is worth its cost. The result is the same either way.

A blanket has about ten times the candidates of a plain search. That is soon repaid where few
graphs share large parts, and never where thousands of graphs differ in everything.
"""

from oofsg import _kernel
from oofsg.engine import blocks
from oofsg.engine.context import Context
from oofsg.engine.settings import Settings
from oofsg_storage.schema import LevelRecord

MANY_GRAPHS = 500
LEAST_LEVEL = 200  # patterns; a smaller level is cheap whatever it holds
_REDUNDANT_SHARE = 0.2


def pays_from_the_start(settings: Settings) -> bool:
    return settings.min_support < MANY_GRAPHS


def has_come_to_pay(context: Context, level: LevelRecord, alphabet: _kernel.Alphabet) -> bool:
    """Whether many patterns of this level are in every graph that holds their parent."""
    size = sum(block.size for block in level.blocks.values())
    if context.blanket or not context.settings.may_prune or level.edges < 2 or size < LEAST_LEVEL:
        return False
    before, redundant = context.record.levels[level.edges - 1].blocks.values(), 0
    for span, block in level.blocks.items():
        supports = blocks.load(before[span[0]], alphabet).supports()
        children = blocks.load(block, alphabet)
        pairs = zip(children.supports(), children.parents(), strict=True)
        redundant += sum(support == supports[parent] for support, parent in pairs)
    return bool(redundant >= _REDUNDANT_SHARE * size)
