"""Applies the options that work alike for every format to graphs that a reader has made.

These are --vertex-label id, --ignore-labels and the options that give classes. A batch that is
already packed is changed by the kernel, without unpacking its graphs.
"""

from collections.abc import Sequence
from dataclasses import replace

from oofsg import _kernel
from oofsg.base.errors import InputError
from oofsg.base.graph import Batch, Graph, pack, unpack
from oofsg.base.quick_dataclass import dataclass
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Invalid, ReadState, quoted


@dataclass(frozen=True)
class Amendment:
    """What --vertex-label id and --class-from make of the graphs of one input."""

    place: str
    ids_as_labels: bool
    class_in_name: bool
    graph_class: str | None

    @classmethod
    def of(cls, context: ReadState) -> "Amendment":
        header = context.options.class_from == "header"
        return cls(context.place, context.ids_as_labels, header, context.path_class)

    def graph(self, graph: Graph) -> Graph | Invalid:
        if self.ids_as_labels:
            graph = replace(graph, vertex_labels=graph.vertex_ids)
        if self.graph_class is not None:
            return replace(graph, graph_class=self.graph_class)
        if not self.class_in_name:
            return graph
        if len(words := graph.name.split()) < 2:
            cause = f"no class follows the name {quoted(graph.name)}, as --class-from header needs"
            return Invalid(self.place, cause)
        return replace(graph, name=words[0], graph_class=words[1])

    def batch(self, batch: Batch) -> Batch:
        """The same as `graph` for each, without unpacking them unless one is broken."""
        data = batch.shard
        if self.ids_as_labels:
            data = _kernel.label_by_ids(_kernel.Shard(data))
            batch = replace(batch, traits=replace(batch.traits, molecules=False))
        if self.graph_class is not None:
            data = _kernel.with_classes(_kernel.Shard(data), [self.graph_class] * batch.graphs)
        elif self.class_in_name:
            shard = _kernel.Shard(data)
            titles = [name.split() for name in shard.names()]
            if any(len(words) < 2 for words in titles):
                return self._one_by_one(batch)
            shard = _kernel.Shard(_kernel.with_names(shard, [words[0] for words in titles]))
            data = _kernel.with_classes(shard, [words[1] for words in titles])
        return replace(batch, shard=data)

    def _one_by_one(self, batch: Batch) -> Batch:
        found = list(map(self.graph, unpack(batch.shard)))
        kept = [each for each in found if isinstance(each, Graph)]
        faults = (f"{each.place}: {each.cause}" for each in found if isinstance(each, Invalid))
        return replace(batch, shard=pack(kept), graphs=len(kept), skipped=(*batch.skipped, *faults))


def classified(
    batch: Batch, classes: Sequence[str | None], faults: tuple[str, ...], *, skip_invalid: bool
) -> Batch:
    """Give each graph its class. A graph whose class is None is broken, as `faults` explain."""
    if not faults:
        texts = [each or "" for each in classes]
        return replace(batch, shard=_kernel.with_classes(_kernel.Shard(batch.shard), texts))
    if not skip_invalid:
        raise stop_at(faults[0])
    pairs = zip(unpack(batch.shard), classes, strict=True)
    kept = [replace(graph, graph_class=each) for graph, each in pairs if each is not None]
    return replace(batch, shard=pack(kept), graphs=len(kept), skipped=batch.skipped + faults)


def stop_at(fault: str) -> InputError:
    return InputError(f"{fault} (--skip-invalid skips such graphs)")


def without_labels(batch: Batch, options: ReadOptions) -> Batch:
    erased = options.ignores("vertex"), options.ignores("edge")
    shard = _kernel.erase_labels(_kernel.Shard(batch.shard), *erased)
    return replace(batch, shard=shard, traits=replace(batch.traits, molecules=False))
