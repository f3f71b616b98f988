"""What the releases gave, and how a later release may differ from that."""

import csv
import io
import json
import lzma
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[1] / "fixtures"
RELEASE = FIXTURES / "release-1.0.0"
INPUTS = RELEASE / "inputs"
RELEASE_1_1 = FIXTURES / "release-1.1.0"
RELEASES = RELEASE, RELEASE_1_1


@cache
def recording(name, release=RELEASE):
    path = release / "expected" / f"{name}.json.xz"
    return json.loads(lzma.decompress(path.read_bytes())) if path.exists() else {}


def copy_inputs(folder):
    for release in RELEASES:
        shutil.copytree(release / "inputs", folder, dirs_exist_ok=True)
    return folder


def written_files():
    """Those in the working folder that are no inputs."""
    inputs = {path.name for release in RELEASES for path in (release / "inputs").iterdir()}
    return [path for path in Path().iterdir() if path.name not in inputs]


def copy_of(store, folder):
    """Opening a store to write changes its folder, so no test opens a fixture in place."""
    return shutil.copytree(store, folder / store.name)


def assert_as_recorded(name, case, actual):
    """Every release that recorded the case has a say, and there must be one."""
    recordings = [recording(name, release) for release in RELEASES]
    expected = [each[case] for each in recordings if case in each]
    assert expected, f"no release has recorded {case}"
    for old in expected:
        assert_keeps(old, json.loads(json.dumps(actual)), case)


def assert_keeps(old, new, place):
    """A dict may gain keys and a table may gain columns at its end. Nothing else may change."""
    if isinstance(old, dict):
        assert not old.keys() - new.keys(), place
        for key, value in old.items():
            kept = WITHOUT_ADDITIONS[key](value, new[key]) if key in WITHOUT_ADDITIONS else new[key]
            assert_keeps(value, kept, f"{place} > {key}")
    elif isinstance(old, list):
        assert isinstance(new, list), place
        for index, (before, now) in enumerate(zip(old, new, strict=False)):
            assert_keeps(before, now, f"{place} > {index}")
        assert len(new) == len(old), place
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-9, abs=0), place
    else:
        assert (type(new), new) == (type(old), old), place


def cut_to_old_lines(old, new, ending):
    """Take from each line what follows the fields that it had."""
    before, lines = old.split("\n"), new.split("\n")
    for index, (was, line) in enumerate(zip(before, lines, strict=False)):
        if was and line.startswith(was.removesuffix(ending) + ","):
            lines[index] = was
    return "\n".join(lines)


def without_new_columns(old, new):
    assert len({len(row) for row in csv.reader(io.StringIO(new))}) == 1, "rows differ in length"
    return cut_to_old_lines(old, new, "\r")


def with_old_ids(text):
    """Release 1.0.0 wrote the input's names as the ids of exported graphs, which is not valid."""

    def restored(graph):
        name = re.search(r'<data key="g0">([^<]*)', graph[0])[1]
        ids = dict(re.findall(r'<node id="(\w+)">.*<data key="i">([^<]*)', graph[0]))
        ids[graph[1]] = name
        return re.sub(r'(?<==")G\d+(?:v\d+)?(?=")', lambda found: ids[found[0]], graph[0])

    return re.sub(r'<graph id="(G\d+)"(?s:.*?)</graph>', restored, text)


def without_new_attributes(old, new):
    new = with_old_ids(new)
    for key in set(re.findall(r'<key id="([^"]*)"', new)):
        if f'<key id="{key}"' not in old:
            name = re.escape(key)
            new = re.sub(rf'\s*(<key id="{name}"[^>]*/>|<data key="{name}">[^<]*</data>)', "", new)
    return new


# A value under one of these keys is in that format.
WITHOUT_ADDITIONS = {
    "csv text": without_new_columns,
    "jsonl text": lambda old, new: cut_to_old_lines(old, new, "}"),
    "graphml text": without_new_attributes,
    "column names": lambda old, new: new[: len(old)],
}
