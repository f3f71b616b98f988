"""--geometric against its definition, and what must not change its results."""

import itertools
import math
from random import Random
from unittest import mock

import numpy
import pytest

import oofsg
import random_points
from brute_force import Kind
from brute_force.geometric import PointOracle
from cases import cramped, found, records
from commands import oofsg_command, totals
from mixed.limits import limited
from oofsg import _kernel
from oofsg.base.graph import pack
from oofsg.engine.tiling import Tiling
from oofsg.progress.events import Progress
from oofsg.spec.settings import Settings
from random_points import point_records, write_points
from runs import stopping_at, text

PLAIN = Kind("undirected")
STRUCTURES = {"geometric": 1, "contacts": "side-chain", "residue_labels": "amino-acids"}


def cloud(labels, *places):
    return tuple(labels), [(*place, 0, 0, 0)[:4] for place in places]


def mine(clouds, min_support, step=1, cutoff=5, classes=None, **options):
    graphs = point_records(clouds, classes)
    return oofsg.mine(graphs, min_support, geometric=step, cutoff=cutoff, threads=1, **options)


def by_definition(clouds, min_support, step, cutoff, most_points=math.inf, **options):
    oracle = PointOracle(clouds, step, cutoff, most_points=most_points)
    return oracle.mine(PLAIN, min_support, **options)


def supports(expected):
    return {pattern: each.support for pattern, each in expected.items()}


def windows(run):
    return [([label for *_, label in pattern.edges], pattern.support) for pattern in run]


def moved(random, cloud, distance):
    """Turned, perhaps mirrored, moved, and with the points of each conformer in another order."""
    turn = numpy.linalg.qr([[random.gauss(0, 1) for _ in "xyz"] for _ in "xyz"])[0]
    shift = numpy.array([random.uniform(-distance, distance) for _ in "xyz"])
    points = random.sample(list(zip(*cloud, strict=True)), len(cloud[0]))
    points.sort(key=lambda point: point[1][3])
    places = [(*(turn @ place[:3] + shift).tolist(), place[3]) for _, place in points]
    return [label for label, _ in points], places


def scattered(random, labels, side):
    return cloud(labels, *([random.uniform(0, side) for _ in "xyz"] for _ in labels))


def jittered(random, original, noise):
    return cloud(original[0], *([random.gauss(at, noise) for at in p[:3]] for p in original[1]))


@pytest.mark.parametrize("seeds", [range(7), pytest.param(range(7, 30), marks=pytest.mark.long)])
def test_random_points_give_the_patterns_of_the_definition(seeds):
    largest = 0
    for random in map(Random, seeds):
        sizes = random.choice([0.5, 1, 2]), random.choice([2, 3, 5])
        clouds = random_points.variants(random, *sizes, most_points=7, most_occurrences=1500)
        least, delta = random.randint(1, 2), random.choice([None, None, "0", "1/3", "1", "1"])
        expected = by_definition(clouds, least, *sizes, delta=delta)
        with cramped(), limited(random.choice([[], ["slices"], ["split census"]])):
            run = mine(clouds, least, *sizes, delta=delta)
        assert found(run) == supports(expected)
        rows = [
            (pattern.id, f"g{at}", len(own))
            for pattern, form in zip(run, found(run), strict=True)
            for at, own in expected[form].where.items()
        ]
        assert list(run.matches()) == rows
        largest = max([largest, *(len(labels) for labels, _ in expected)])
    assert largest >= 5


def test_sets_that_are_wider_than_the_cutoff():
    random = Random(1)
    original = scattered(random, random.choices("ABCDEFGH", k=40), 9)
    clouds = [jittered(random, original, 0.3) for _ in range(3)]
    expected = supports(by_definition(clouds, 2, 1, 3.5, most_points=3))
    assert len(expected) > 50
    assert found(mine(clouds, 2, 1, 3.5, max_vertices=3)) == expected


@pytest.mark.parametrize("seed", range(6))
def test_turning_moving_and_reordering_change_nothing(seed):
    """On a grid many distances are just a whole number of steps, and rounding then varies."""
    random = Random(seed)
    grid = [*itertools.product(range(5), range(4), range(2))]
    clouds = [cloud(random.choices("ABC", k=9), *random.sample(grid, 9)) for _ in range(4)]
    others = [moved(random, each, 10**4) for each in random.sample(clouds, len(clouds))]
    run = mine(clouds, 2, max_vertices=4)
    assert len(run) > 30
    assert text(mine(others, 2, max_vertices=4)) == text(run)


@pytest.mark.parametrize(
    ("step", "cutoff", "distances", "expected"),
    [
        (1, 5, [3, 3.9], [(["2..4"], 2)]),
        (1, 5, [2.9, 3.1], [(["2..4"], 2)]),
        (1, 5, [2, 4], [(["1..3"], 1)]),  # 2..4 lacks its upper end, or it would have both.
        (1, 5, [0, 1.9], [(["0..2"], 2)]),
        (1, 5, [5, 5.001], [(["4..6"], 1)]),
        (0.1, 0.3, [0.3, 0.2], [(["0.2..0.4"], 2)]),  # In floats, 0.3 / 0.1 is below 3.
        (100, 5, [1, 4], [(["0..200"], 2)]),
    ],
)
def test_the_edges_of_windows(step, cutoff, distances, expected):
    clouds = [cloud("AB", [0], [distance]) for distance in distances]
    assert sorted(windows(mine(clouds, 1, step, cutoff))) == expected


def test_a_match_lies_within_one_conformer():
    apart = cloud("AB", (0, 0, 0, 0), (3, 0, 0, 1))
    twice = cloud("ABAB", (0, 0, 0, 0), (3, 0, 0, 0), (0, 0, 0, 1), (3, 0, 0, 1))
    run = mine([apart, twice], 1)
    assert windows(run) == [(["2..4"], 1)]
    assert list(run.matches()) == [(0, "g1", 2)]


def work_of(clouds, *arguments, **options):
    levels = []
    with mock.patch.object(Progress, "level_done", levels.append):
        run = mine(clouds, *arguments, **options)
    return run, sum(level.frequent for level in levels), sum(level.instances for level in levels)


@pytest.mark.long
def test_the_shifted_forms_of_a_large_site_are_not_grown():
    """Its twelve points have 66 distances, and so up to 2 ** 66 forms."""
    random = Random(2)
    site = scattered(random, "ABCDEFGHIJKL", 6)
    clouds = [moved(random, site, 10) for _ in range(3)]
    run, grown, _ = work_of(clouds, 3, cutoff=12)
    assert len(run) == 2**12 - 12 - 1
    assert grown < 12 * len(run)
    maximal, grown, _ = work_of(clouds, 3, cutoff=12, maximal=True)
    assert [len(each.vertex_labels) for each in maximal] == [12]
    assert grown < 50 * len(run)
    (largest,) = oofsg.core(point_records(clouds), geometric=1, cutoff=12)
    assert (len(largest.vertex_labels), largest.support) == (12, 3)


def test_points_that_can_be_swapped_are_taken_in_one_order():
    run, _, instances = work_of([scattered(Random(3), "A" * 14, 0.5)], 1)
    assert [count for *_, count in run.matches()] == [math.comb(14, n) for n in range(2, 15)]
    assert instances < 10**5


def test_a_run_goes_on_wherever_it_was_stopped(tmp_path):
    random = Random(4)
    original = scattered(random, "AABCD", 3)
    graphs = point_records([jittered(random, original, 0.3) for _ in range(4)])
    options = {"geometric": 1, "max_vertices": 4, "threads": 1}
    expected, stops = text(oofsg.mine(graphs, 3, **options)), 0
    with cramped():
        for stops in itertools.count():
            try:
                with stopping_at(4 + stops % 7):
                    run = oofsg.mine(graphs, 3, store=tmp_path / "store", **options)
                break
            except oofsg.Stopped:
                assert stops < 200
    assert stops > 5
    assert text(run) == expected


SITE = cloud("CCHH", (0, 0, 0), (3.6, 0, 0), (0, 4.5, 0), (0, 0, 5.5))


def with_and_without_the_site(count):
    """The others have each of its pairs, but far from one another."""
    random, clouds = Random(5), []
    pairs = itertools.combinations(zip(*SITE, strict=True), 2)
    parts = [(x, (p[0] + 50 * at, *p[1:3])) for at, pair in enumerate(pairs, 1) for x, p in pair]
    strewn = [(label, (-50 * at, 0, 0)) for at, label in enumerate(SITE[0], 1)]
    for at in range(count):
        points = parts + ([*zip(*SITE, strict=True)] if at % 2 else strewn)
        clouds.append(moved(random, jittered(random, cloud(*_unzipped(points)), 0.05), 20))
    return clouds, ["without", "with"] * (count // 2)


def _unzipped(points):
    return [label for label, _ in points], *(place for _, place in points)


def test_explain_finds_a_site_that_no_pair_tells():
    clouds, classes = with_and_without_the_site(24)
    run = oofsg.explain(point_records(clouds, classes), geometric=1, cutoff=8)
    (finding,) = run
    assert len(finding.vertex_labels) == 3
    assert (finding.points_to, finding.class_supports) == ("with", {"with": 12, "without": 0})


def test_find_takes_patterns_and_sets_of_points(tmp_path):
    clouds, _ = with_and_without_the_site(4)
    graphs, options = point_records(clouds), {"geometric": 1, "cutoff": 8}
    run = oofsg.mine(graphs, 2, **options)
    assert list(oofsg.find(run, graphs, **options)) == list(run.matches())
    run.export(tmp_path / "patterns.txt")
    assert list(oofsg.find(tmp_path / "patterns.txt", graphs, **options)) == list(run.matches())

    site = write_points(tmp_path / "site.csv", [SITE])
    unlabelled = oofsg.find(site, graphs, ignore_labels="all", **options)
    assert [name for _, name, _ in unlabelled] == ["g1", "g3"]
    rows = list(oofsg.find(site, graphs, embeddings=True, **options))
    assert [name for _, name, _ in rows] == ["g1", "g3"]
    for _, name, ids in rows:
        labels, places = clouds[int(name[1:])]
        points = [int(each[1:]) for each in ids]
        assert tuple(labels[point] for point in points) == SITE[0]
        from_first = [math.dist(places[points[0]], places[point]) for point in points]
        assert from_first == pytest.approx([0, 3.6, 4.5, 5.5], abs=0.3)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        (records([(list("ABC"), [(0, 1, "2..4"), (1, 2, "2..4")])]), "for every two of its points"),
        (records([(list("AB"), [(0, 1, "2..5")])]), "one window such as"),
        (records([(list("AB"), [(0, 1, "2..4"), (0, 1, "3..5")])]), "one window such as"),
        (records([([], [])]), "has no point"),
        (point_records([cloud("A", [0])]), "for every two of its points"),
        (point_records([cloud("AB", [0], [9])]), "9 apart, which is beyond --cutoff 5"),
        (point_records([cloud("AB", [0], [0, 0, 0, 1])]), "only one conformer"),
        (point_records([cloud("A" * 64, *[[0]] * 64)]), "at most 63"),
    ],
)
def test_a_query_that_is_no_pattern_is_refused(query, words):
    with pytest.raises(oofsg.UsageError, match=words):
        list(oofsg.find([query], point_records([SITE]), geometric=1))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        *(
            ({"geometric": step}, "takes a distance above 0")
            for step in (0, -1, math.nan, "x", True)
        ),
        ({"geometric": 1e-4}, "more than 10,000 steps"),
        ({"min_edges": 0}, "at least two points"),
        ({"directed": True}, "leave out --directed"),
        ({"trees": "ordered"}, "leave out --trees"),
        ({"measure": "mni"}, "leave out --measure"),
    ],
)
def test_options_without_a_meaning_are_refused(options, words):
    with pytest.raises(oofsg.UsageError, match=words):
        oofsg.mine(point_records([SITE]), 1, **{"geometric": 1} | options)


def test_the_command_mines_one_import_at_any_cutoff(tmp_path):
    points, store = write_points(tmp_path / "points.csv", [SITE] * 2), tmp_path / "store"
    flags = "-s", 2, "--geometric", 1, "--store", store
    assert totals(oofsg_command("mine", points, *flags).stdout) == (2, 4)
    count = len(by_definition([SITE], 1, 1, 8))
    assert totals(oofsg_command("mine", *flags, "--cutoff", 8).stdout) == (count, 2 * count)


def test_the_only_site_of_four_residues_in_zinc_fingers_is_c2h2(data):
    path = data / "structures" / "zinc_fingers.tar.xz"
    run = oofsg.mine(path, 13, cutoff=10, min_vertices=4, max_vertices=4, **STRUCTURES)
    assert [(sorted(each.vertex_labels), each.support) for each in run] == [(list("CCHH"), 15)]


@pytest.mark.long
def test_the_catalytic_triad_is_in_42_trypsins(data):
    path = data / "structures" / "trypsins.tar.xz"
    run = oofsg.mine(path, 40, cutoff=8, max_vertices=3, **STRUCTURES)
    triads = [each for each in run if sorted(each.vertex_labels) == list("DHS")]
    assert 42 in [each.support for each in triads]


def test_the_passes_over_all_pairs_of_points_can_be_stopped():
    shard = _kernel.Shard(pack(point_records([scattered(Random(3), "AAB", 1)])))
    settings, stop = Settings(1, geometric=1, cutoff=5), _kernel.StopFlag()
    labels = _kernel.census(shard, b"", settings.direction, 0, 1)
    pairs = settings.kind.later_census(shard, b"", labels, (0, 1), stop=stop)
    stop.raised = True
    with pytest.raises(_kernel.Halted):
        settings.kind.later_census(shard, b"", labels, (0, 1), stop=stop)
    with pytest.raises(_kernel.Halted):
        Tiling(settings, labels + pairs).tiles(shard, b"", stop=stop)
