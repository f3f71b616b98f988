"""The stage for --distinct, which keeps a few patterns that explain the classes or values.

Each pick is the pattern with the best score once the earlier picks are allowed for, as
`results/findings/picking.py` explains. That takes many passes, so the graphs that hold each pattern
are found once and kept in a temporary file.

With --max-p, picking stops when the best score's p-value, on χ² with one degree of freedom, exceeds
P divided by the number of tests, or the threshold that --shuffles found. A run without --adjust-for
also tries strata by size, and warns if no pattern would stay significant within them.
"""

from functools import partial
from itertools import islice

from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.findings.finding import Finding
from oofsg.results.significance import least_significant_score
from oofsg.spec.settings import Settings


class Distinct(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.distinct is not None

    def finish(self, steps: Steps) -> None:
        steps.take("distinct", [partial(self._pick, steps)])

    def _pick(self, steps: Steps) -> None:
        """Each pick is kept as it is made, and the other patterns are withdrawn after the last."""
        from oofsg.mining.selection.scoring import Scoring
        from oofsg.results.findings import picking
        from oofsg.results.findings.outcome import Strata, fifths_by_size

        record, settings, collection = self.record, self.settings, self.problem.collection
        self.search.checkpoints.clock.check_patterns(self.reported)
        least = least_significant_score(record, collection, self.count_tests())
        findings = list(map(Finding.restored, record.findings))
        wanted = min(settings.distinct or 0, self.reported()) - len(findings)
        steps.progress.start("distinct", wanted + 1)
        scoring = Scoring(self)
        holders = scoring.holders()
        for pick in islice(picking.picks(holders, scoring.strata, least, [*findings]), wanted):
            findings.append(pick.finding)
            record.findings += (pick.finding.stored(),)
            steps.progress.advance(1)
            steps.pause()

        if findings and settings.max_p is not None and settings.adjust_for is None:
            by_size = picking.best(
                holders, Strata(scoring.strata.outcome, fifths_by_size(collection))
            )
            record.size_explains = by_size is None or by_size.finding.score < least
        findings = picking.with_near_copies(findings, holders, collection.graphs)
        record.findings = tuple(finding.stored() for finding in findings)
        self.keep_only({finding[:2] for finding in findings})
