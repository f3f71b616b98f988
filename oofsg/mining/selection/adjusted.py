"""The stage for --adjust-for, which scores patterns by comparing only graphs of the same stratum.

Under --max-p, it withdraws the patterns whose adjusted scores are not significant. It does not
apply under --distinct, which makes that test itself as it picks each pattern.
"""

from functools import partial
from typing import TYPE_CHECKING

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.significance import least_significant_score
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock

if TYPE_CHECKING:  # It loads NumPy, which a plain run does without.
    from oofsg.mining.selection.scoring import Scoring


class Adjusted(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.adjust_for is not None and settings.distinct is None

    def finish(self, steps: Steps) -> None:
        from oofsg.mining.selection.scoring import Scoring

        least = least_significant_score(self.record, self.problem.collection, self.record.tested)
        blocks, scoring = list(self.blocks()), Scoring(self)
        steps.progress.start("strata", len(blocks))
        steps.take("strata", (partial(_weigh, block, scoring, least) for block in blocks))


def _weigh(block: PatternBlock, scoring: "Scoring", least: float) -> None:
    if block.reported and block.scores is None:
        scores, _ = scoring.weigh(block, pattern_blocks.mask_of(block))
        pattern_blocks.withdraw(block, (scores < least).nonzero()[0].tolist())
