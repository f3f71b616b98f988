"""What import-linter cannot see: the kernel's layers, and the package's own front door."""

import graphlib
import re
from pathlib import Path

import oofsg

PACKAGE = Path(__file__).parents[2] / "oofsg"
KERNEL_LAYERS = ["base", "shard", "pattern", "tile", "search", "join", "kinds", "subtrees", "bind"]


def includes():
    kernel = PACKAGE / "kernel"
    return {
        str(path.relative_to(kernel)): re.findall(r'#include "(.*)"', path.read_text())
        for path in kernel.rglob("*.*")
    }


def test_the_kernel_includes_only_downwards():
    def layer(name):
        return KERNEL_LAYERS.index(name.split("/")[0])

    edges = [(name, other) for name, others in includes().items() for other in others]
    assert len(edges) > 50
    assert [edge for edge in edges if layer(edge[0]) < layer(edge[1])] == []


def test_the_kernel_has_no_cycle_between_files_or_folders():
    folders = {}
    for name, others in includes().items():
        own = Path(name).parent
        folders.setdefault(own, set()).update({Path(other).parent for other in others} - {own})
    for graph in includes(), folders:
        assert set(graphlib.TopologicalSorter(graph).static_order()) == graph.keys()


def test_only_commands_use_the_public_names():
    pattern = re.compile(r"^ *(import oofsg$|from oofsg import (?!_kernel$))", re.M)
    users = {path.parent.name for path in PACKAGE.rglob("*.py") if pattern.search(path.read_text())}
    assert users == {"cli"}


def test_private_packages_say_so():
    packages = [path for path in PACKAGE.rglob("__init__.py") if path.parent != PACKAGE]
    assert len(packages) > 10
    assert [path for path in packages if not path.read_text().startswith('"""Private.')] == []
    assert dir(oofsg) == sorted(oofsg.__all__)
