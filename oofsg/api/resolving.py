"""Turns what the user asks for into a run's settings, once the graphs are known."""

import dataclasses

from oofsg.api.taxonomies import warn_if_unused
from oofsg.base.errors import InputError, UsageError
from oofsg.base.units import Support, exact, plural
from oofsg.engine.query import Query
from oofsg.kinds.demands import ALL_RINGS, ring_sizes
from oofsg.kinds.kind import Kind
from oofsg.kinds.registry import kind_for
from oofsg.mining import blankets
from oofsg.shards.collection import Collection
from oofsg.spec.by_class import flags_by_class, shuffles_classes
from oofsg.spec.request import Request
from oofsg.spec.settings import MAX_EDGES, Settings
from oofsg.spec.soundness import Case, wants_only_maximal


def resolve(request: Request, collection: Collection) -> Settings:
    """A setting is the option of its name, unless it depends on the graphs or has several forms."""
    _check_points(request, collection)
    directed, linear = _orientation(request, collection)
    given = {field.name: getattr(request, field.name) for field in dataclasses.fields(Settings)}
    given |= {
        "directed": directed,
        "linear": linear,
        "canonical": request.canonical or kind_for(request).canonical,
        "delta": request.delta_text,
        "rings": ring_sizes(request.rings),
        "min_density": None if request.min_density is None else str(exact(request.min_density)),
        "quasi_clique": None if request.quasi_clique is None else str(exact(request.quasi_clique)),
        "focus": None if request.focus is None else _class_named(request.focus, collection),
        "max_p": None if request.max_p is None else float(exact(request.max_p) or 0),
    }
    if request.explaining and request.rings is None and collection.molecules:
        given["rings"] = (
            ALL_RINGS if kind_for(request).shows_molecules and not (directed or linear) else None
        )
    settings = Settings(**given)
    _check_resolved(request, settings)
    _check_classes(settings, collection)
    settings.support_measure.check_graphs(settings.kind, collection)
    warn_if_unused(settings, collection)
    if settings.containing:
        _check_query(Query(settings.containing, settings), settings.kind)
    counted = settings.support_measure.population(collection, settings.focus)
    others = collection.classified - counted
    least, most = request.min_support, request.max_complement
    of_edges = request.edge_support
    lowest = 1 if least is None else Support.parse(least).count(counted)
    settings = dataclasses.replace(
        settings,
        min_support=lowest,
        edge_support=None if of_edges is None else Support.parse(of_edges).count(counted),
        max_support=_highest(request.max_support, lowest, counted, settings.support_measure.unit),
        max_complement=None if most is None else Support.parse(most, least=0).cap(others),
    )
    return _closed_if_the_same(settings)


def _check_query(query: Query, kind: Kind) -> None:
    if not query.patterns:
        raise UsageError(
            f"The graph for --containing must {kind.requirement}, with at most {MAX_EDGES:,} edges."
        )
    if why := kind.query_refusal(query.edges):
        raise UsageError(f"This is a {kind.title} search: {why}.")


def _check_points(request: Request, collection: Collection) -> None:
    if not kind_for(request).takes_points:
        if collection.points:
            raise UsageError(
                "These graphs are sets of points, which have no edges. "
                "Give --geometric STEP, such as --geometric 1 --cutoff 10."
            )
    elif not all(traits.points for traits in collection.traits):
        raise UsageError(
            "--geometric needs points, and these graphs were read without coordinates. "
            "Import them into another store with --points features."
        )


def _closed_if_the_same(settings: Settings) -> Settings:
    """The single largest pattern is closed, and saying so lets the level loop prune."""
    closed = dataclasses.replace(settings, delta="0")
    is_the_same = settings.delta is None and wants_only_maximal(Case(settings))
    pays = blankets.pay_from_the_start, blankets.would_pay_without_bounds
    return closed if is_the_same and any(test(closed) for test in pays) else settings


def _class_named(focus: object, collection: Collection) -> str:
    """The classes of an array of floats are 0.0 and 1.0, which a user also calls 0 and 1."""
    name = str(focus)
    spellings = name, f"{name}.0", name.removesuffix(".0")
    return next((each for each in spellings if each in collection.classes), name)


def _check_resolved(request: Request, settings: Settings) -> None:
    """Refuse what would have been refused if flags, and not the input, had given the direction."""
    directed = settings.directed or request.directed
    try:
        dataclasses.replace(request, directed=directed, linear=settings.linear)
    except UsageError as error:
        taken_as = "linear" if settings.linear else "directed"
        raise UsageError(
            f"{error} The input makes this run {taken_as}, which --undirected overrides."
        ) from None


def _highest(max_support: object, lowest: int, population: int, unit: str) -> int | None:
    if max_support is None:
        return None
    highest = Support.parse(max_support).cap(population)
    if highest < lowest:
        raise UsageError(
            f"--max-support {max_support} is {plural(highest, unit)}, which is below the "
            f"minimum support of {lowest:,}. Raise it, or lower -s."
        )
    return highest


def _orientation(request: Request, collection: Collection) -> tuple[bool, bool]:
    """Whether the run is directed, and whether it is linear."""
    if request.trees and not request.directed:
        if any(t.directed is False or t.linear or t.molecules for t in collection.traits):
            raise InputError(
                "--trees needs edges from parent to child, and these graphs have no direction. "
                "--directed takes each edge as it is written; --shape tree finds unrooted trees."
            )
        return True, False
    if request.linear or request.directed is not None:
        return bool(request.directed), request.linear
    declared = {(bool(traits.directed), traits.linear) for traits in collection.traits}
    if len(declared) > 1:
        raise InputError(
            "Some of the graphs are directed or linear and others are not. "
            "Say how to take them all: --directed, --undirected or --linear."
        )
    return declared.pop()


def _check_classes(settings: Settings, collection: Collection) -> None:
    focus = settings.focus
    if collection.measured:
        if focus is not None:
            raise UsageError(
                "--focus needs classes, and these graphs have values. Read them with "
                "--threshold X as well, which makes the classes high and low."
            )
        if shuffles_classes(settings):
            raise UsageError(
                "--shuffles needs classes, and these graphs have values. Leave it out, or read "
                "them with --threshold X as well, which makes the classes high and low."
            )
    elif not collection.classes and (flags := flags_by_class(settings)):
        flag = "`oofsg explain`" if settings.explaining else flags[0]
        raise UsageError(
            f"{flag} needs graphs with classes. Name them with --class-column or --classes."
            + " For measured numbers, give --value-column." * (focus is None)
        )
    if focus is not None and focus not in collection.classes:
        some = ", ".join(map(repr, list(collection.classes)[:20]))
        raise UsageError(f"No graph has the class {focus!r}. The classes are {some}.")
