"""Looks for questions that cost far more than they should, on seeded families of graphs.

Each seed draws an input and a wide question, and then some narrower ones, which are the cases. A
case is flagged if it takes over twice the work of its wide question. A wide question is flagged if
its work is out of proportion to its input and answer. Work is processor time, or with --counts the
candidates and instances, which do not depend on the machine but miss what a search costs.

    python scripts/hunt_cliffs.py --cases 2000 --jobs 2
    python scripts/hunt_cliffs.py --seeds 17 18 --keep /tmp/cliffs
"""

import argparse
import itertools
import multiprocessing
import resource
import shutil
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from random import Random
from unittest import mock

import oofsg
from cliff_families import FAMILIES, Drawn, draw, draw_points
from cliff_questions import Answer, Question, narrower_questions, wide_question
from oofsg.engine.query import bare_graph
from oofsg.progress.events import Level, Progress

CASES_FOR_A_SEED = 6
_POINTS_ONCE_IN = 17  # seeds. It is prime, so those seeds are taken from every family in turn.
_WIDE_SECONDS = 1.0
_MOST_PATTERNS = 50_000
_MEMORY = 500 * 10**6
_INSTANCES_FOR_A_CANDIDATE = 100  # They cost about the same.
_INSTANCES_A_SECOND = 10**7
# Differences below this many seconds are the commits of a few more levels, and noise.
_SLACK = 0.3


@dataclass(frozen=True)
class Cost:
    seconds: float
    counts: int = 0
    patterns: int = 0  # If it did not finish, these are the patterns of its finished levels.
    levels: int = 0
    answer: Answer | None = None
    outcome: str = "stopped"  # or "finished", "refused", or the text of a failure

    def work(self, by_counts: bool) -> float:
        """In seconds either way."""
        return self.counts / _INSTANCES_A_SECOND if by_counts else self.seconds


@dataclass
class Findings:
    cases: int = 0
    flagged: list[tuple[str, str]] = field(default_factory=list)  # a heading, and a line


def hunt(
    seed: int, *, by_counts: bool = False, patience: float = 1, keep: Path | None = None
) -> Findings:
    """`patience` multiplies the time limits."""
    random, findings = Random(seed), Findings()
    family = list(FAMILIES)[seed % len(FAMILIES)]
    drawn = draw_points(random) if seed % _POINTS_ONCE_IN == 0 else draw(family, random)
    wide = wide_question(drawn, random)

    def flag(heading: str, question: Question, cost: Cost, against: str) -> None:
        shown = {name: value for name, value in question.items() if name != "containing"}
        line = f"{cost.outcome} in {cost.work(by_counts):.2f} s, against {against}"
        findings.flagged.append((heading, f"seed {seed}, {drawn.family}, {shown}: {line}"))

    with tempfile.TemporaryDirectory() as folder:
        with oofsg.Store(folder) as store, warnings.catch_warnings(action="ignore"):
            store.add(drawn.graphs, points="features" if drawn.is_of_points else None)
        if keep:
            shutil.copytree(folder, keep / f"{seed}.oofsg", dirs_exist_ok=True)
        ask = partial(_cost_of, folder)
        cost = ask(wide, patience * _WIDE_SECONDS)
        if cost.work(by_counts) > _in_proportion(drawn, cost) or _failed(cost):
            flag("out of proportion", wide, cost, f"{cost.patterns} patterns, {drawn.rows} rows")
        if cost.outcome == "stopped" and cost.levels > 2:  # The levels that it finished will do.
            wide |= {"max_edges": cost.levels - 1}
            cost = ask(wide, patience * _WIDE_SECONDS)
        if cost.answer is None:
            return findings
        narrower = list(narrower_questions(wide, cost.answer))
        allowed = 2 * cost.work(by_counts) + _SLACK
        for name, question in random.sample(narrower, CASES_FOR_A_SEED):
            own = ask(question, patience * (3 * cost.seconds + 2 * _SLACK))
            findings.cases += own.outcome != "refused"
            if own.work(by_counts) > allowed or own.outcome == "stopped" or _failed(own):
                flag(name, question, own, f"{cost.work(by_counts):.2f} s")
    return findings


def _failed(cost: Cost) -> bool:
    return cost.outcome not in ("finished", "stopped", "refused")


def _in_proportion(drawn: Drawn, cost: Cost) -> float:
    """The seconds of reading all the input for each pattern, and of handling the pattern."""
    return 2 * _SLACK + (cost.patterns + 10) * (100e-9 * drawn.rows + 100e-6)


def _cost_of(folder: str, question: Question, seconds: float) -> Cost:
    """It is asked in a process of its own, which the system ends if it passes its limits."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_ask, args=(folder, question, seconds, theirs))
    child.start()
    theirs.close()
    try:
        cost: Cost = ours.recv()
    except EOFError:
        cost = Cost(_hard_limit(seconds), outcome="killed")
    child.join()
    return cost


def _hard_limit(seconds: float) -> int:
    return int(seconds) + 3


def _ask(folder: str, question: Question, seconds: float, result: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (_hard_limit(seconds),) * 2)
    levels: list[Level] = []  # of every attempt
    started, answer, outcome = time.process_time(), None, "finished"

    def check_time(_: object) -> None:
        """Processor time stands in for the clock, so other work on the machine is no matter."""
        if time.process_time() - started > seconds:
            raise oofsg.Stopped("Stopped at the time limit.")

    with (
        warnings.catch_warnings(action="ignore"),
        mock.patch.object(Progress, "level_done", levels.append),
        mock.patch("oofsg.execution.clock.Clock.check", check_time),
        oofsg.Store(folder, threads=1, memory=_MEMORY, disk=10**9) as store,
    ):
        try:
            run = store.mine(**question, max_patterns=_MOST_PATTERNS * (1 + 9 * _hides(question)))
        except oofsg.Stopped:
            outcome = "stopped"
        except oofsg.UsageError:
            outcome = "refused"
        except Exception as error:
            # The solver's process inherits the limit, and the system ends it there.
            solver_ran_out = _time_of_children() > seconds
            outcome = "stopped" if solver_ran_out else f"failed with {error!r}"
        taken = time.process_time() - started + _time_of_children()
        patterns = sum(level.patterns for level in levels)
        if outcome == "finished":
            patterns, answer = len(run), _answer(run)
    counts = sum(each.instances + _INSTANCES_FOR_A_CANDIDATE * each.candidates for each in levels)
    result.send(Cost(taken, counts, patterns, levels[-1].edges if levels else 0, answer, outcome))


def _time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _hides(question: Question) -> bool:
    """Whether its final selection drops patterns that count towards --max-patterns meanwhile."""
    return bool(question.keys() & {"closed", "maximal", "delta", "top"})


def _answer(run: oofsg.Run) -> Answer | None:
    if not len(run):
        return None
    some = run[:: len(run) // 200 + 1] + run[-200:]
    examples = [run[0], run[len(run) // 2], run[-1]]
    return Answer(
        sorted(pattern.support for pattern in some[: len(run)]),
        len(run[-1].edges),
        max(len(pattern.vertex_labels) for pattern in some),
        [bare_graph(pattern.vertex_labels, pattern.edges) for pattern in examples],
    )


def _in_batches(options: argparse.Namespace) -> Iterator[Findings]:
    one = partial(hunt, by_counts=options.counts, patience=options.patience, keep=options.keep)
    seeds = iter(options.seeds or itertools.count(options.first_seed))
    with ProcessPoolExecutor(options.jobs) as pool:
        while batch := list(itertools.islice(seeds, 4 * options.jobs)):
            yield from pool.map(one, batch)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--cases", type=int, default=200, help="narrower questions (200)")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, nargs="+", help="only these")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--counts", action="store_true", help="go by counts, not by time")
    parser.add_argument("--patience", type=float, default=1, help="multiplies the time limits")
    parser.add_argument("--keep", type=Path, help="leave each seed's graphs here, as a store")
    options = parser.parse_args()
    cases, seeds, headings = 0, 0, Counter[str]()
    for findings in _in_batches(options):
        cases, seeds = cases + findings.cases, seeds + 1
        for heading, line in findings.flagged:
            headings[heading] += 1
            print(f"{heading}: {line}", flush=True)
        if cases >= options.cases:
            break
    wide = headings.pop("out of proportion", 0)
    print(*(f"{count:5} {heading}" for heading, count in headings.most_common()), sep="\n")
    print(f"{headings.total()} of {cases} narrower questions cost more")
    print(f"{wide} of {seeds} wide questions are out of proportion")
    return bool(wide or headings)


if __name__ == "__main__":
    sys.exit(main())
