"""The remarks that a command prints about a run.

Before the run, it warns if supports are to be counted in graphs and there is only one. Afterwards
it says what was found, or why nothing was and which options to change.
"""

from contextlib import suppress

from oofsg.base.errors import Error
from oofsg.base.options import flag_of
from oofsg.base.units import plural
from oofsg.results import wording
from oofsg.results.stored_run import StoredRun
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.writers.common import APPROXIMATE

ONE_GRAPH = (
    "To count within one graph, give --measure mni. To split one from Neo4j or DOT, --components"
)


def doubt_before(collection: Collection, settings: Settings) -> str | None:
    if collection.graphs == settings.min_support == 1 and settings.support_measure.counts_graphs:
        return f"The input is one graph, so each of its subgraphs has support 1. {ONE_GRAPH}."
    return None


def of(run: StoredRun, seconds: float) -> str:
    line = _what_was_found(run, seconds) if run.size else _why_empty(run)
    more = APPROXIMATE * run.settings.approximate, wording.tests_made(run), wording.held_out(run)
    return "\n".join(filter(None, [line, *more, _core_as_smiles(run)]))


def _core_as_smiles(run: StoredRun) -> str | None:
    """A chemist cannot read the common core from its t/v/e text."""
    if run.settings.by != "size" or run.size != 1 or not run.collection.molecules:
        return None
    from oofsg.api.pattern import Pattern
    from oofsg.results.view import RunView

    with suppress(Error):  # A SMILES needs RDKit.
        if smiles := Pattern(next(iter(RunView(run)))).smiles:
            return f"As SMILES: {smiles}"
    return None


def _what_was_found(run: StoredRun, seconds: float) -> str:
    sizes = [level.edges for level in run.levels if level.patterns]
    edges = run.settings.kind.level_text(sizes[-1])
    focus = run.settings.focus
    least = "the commonest" if run.settings.top else f"at support {run.min_support}"
    if run.settings.by == "score":
        least = "with the highest scores"
    elif run.settings.by == "size":
        so_far = " so far" * run.is_best_so_far
        least = f"the largest{so_far} at support {run.min_support}"
    if run.settings.max_support is not None:
        most = run.settings.max_support
        least += f" up to support {most}" if run.settings.top else f" to {most}"
    covered = sum(adds for _, adds in run.cover.values())
    measure = run.settings.support_measure
    population = measure.population(run.collection, focus)
    size = measure.extent(population)
    cover = f", covering {covered:,} of {population:,}" * bool(run.cover)
    return (
        f"{plural(run.size, 'pattern')} of {f'{sizes[0]} to ' * (len(sizes) > 1)}{edges} "
        f"in {plural(run.collection.graphs, 'graph')}{size}, {least}"
        f"{'' if focus is None else f' in class {focus}'}{cover} ({seconds:.2f} s)"
    )


def _why_empty(run: StoredRun) -> str:
    settings, least = run.settings, run.min_support
    if settings.finds_support:
        within = " within the strata" * (settings.adjust_for is not None)
        return f"No pattern is significant{within} at --max-p {settings.max_p:g}."
    measure = settings.support_measure
    population = measure.population(run.collection, settings.focus)
    if not measure.can_reach(least, population):
        whose = "the input" if settings.focus is None else f"class {settings.focus}"
        one_graph = run.collection.graphs == 1 and measure.counts_graphs
        way = ONE_GRAPH if one_graph else "Try -s 50%"
        few = plural(population, measure.unit)
        return f"No pattern has support {least}: {whose} has only {few}. {way}."
    often, lower = measure.often, "a lower -s" if least > 1 else ""
    largest = max((level.edges for level in run.levels if level.frequent), default=None)
    if (
        settings.containing
        and measure.counts_graphs
        and not any(level.frequent for level in run.levels)
    ):
        cause = "too few graphs hold the --containing graph, or the limits exclude it"
        ways = [lower, "the input's spelling of its labels"]
    elif largest is None and settings.max_edges == 0:
        cause, ways = f"no vertex label {often}", [lower, "another input"]
    elif largest is None and settings.min_edges > 1 and run.leapt:
        cause = f"no frequent pattern has {plural(settings.min_edges, 'edge')}"
        ways = ["a lower --min-edges", lower]
    elif largest is None:
        cause = f"no single edge within the limits {often}"
        ways = [lower, "--min-edges 0 for lone vertices" * settings.kind.has_lone_vertices]
        if least > 1 and not run.collection.molecules:
            ways.append("coarser labels (--vertex-label, --label-words first, --ignore-labels)")
    elif largest < settings.min_edges and settings.kind.levels_are_sizes:
        cause = f"the largest frequent pattern has {plural(largest, 'edge')}"
        ways = [f"--min-edges {largest}", lower]
    else:
        filters = {
            "--containing": settings.containing,
            "--shape": None if settings.shape == "any" else settings.shape,
            **dict.fromkeys(map(flag_of, settings.kind.narrowing_options()), True),
            "--max-complement": settings.max_complement,
            "--max-p": settings.max_p,
            "--adjust-for": settings.max_p and settings.adjust_for,
            "--distinct": settings.distinct,
            "--min-edges": settings.min_edges if settings.min_edges > 1 else None,
            "--min-vertices": settings.min_vertices,
            "--max-support": settings.max_support,
        }
        given = " and ".join(flag for flag, value in filters.items() if value is not None)
        cause = (
            f"{sum(level.frequent for level in run.levels):,} are frequent, but none passes {given}"
        )
        limited = settings.max_edges or settings.max_vertices
        ways = ["a looser filter", "a larger size limit" if limited else "", lower]
        if settings.max_support is not None and settings.delta is not None:
            cause += ", which applies after --closed, --maximal or --delta"
    advice = " or ".join(filter(None, ways)) or "an input with edges"
    return f"No pattern to report at support {least}: {cause}. Try {advice}."
