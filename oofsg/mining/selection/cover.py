"""The stage for --cover, which keeps a few patterns that between them are in most graphs."""

from itertools import islice

from oofsg.engine.tiling import Tiling
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.spec.settings import Settings


class Cover(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.cover is not None

    def finish(self, steps: Steps) -> None:
        """The rest are withdrawn only at the end, in the commit that finishes the run."""
        from oofsg.matching.matcher import Matcher
        from oofsg.mining.selection.greedy_cover import further_picks

        problem, record, blocks = self.problem, self.record, list(self.blocks())
        self.search.checkpoints.clock.check_patterns(self.reported)
        self.count_tests()
        counted = Tiling(self.settings, problem.tiling.census, graph_filter=problem.graph_filter)
        matcher = Matcher(counted, problem.collection, self.search.threads)
        wanted = min(self.settings.cover or 0, self.reported()) - len(record.cover)
        steps.progress.start("cover", wanted)
        for pick in islice(further_picks(blocks, matcher, record.cover, steps.pause), wanted):
            record.cover += (pick,)
            steps.progress.advance(1)
        self.keep_only({pick[:2] for pick in record.cover})
