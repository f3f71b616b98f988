"""Which graphs count towards a support, where --focus or --containing leaves some out."""

from functools import cached_property

from oofsg import _kernel
from oofsg.base.masks import EVERY, both
from oofsg.engine.query import Query
from oofsg.spec.settings import Settings


class GraphFilter:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def __reduce__(self) -> tuple[object, ...]:
        return GraphFilter, (self.settings,)

    @cached_property
    def query(self) -> Query | None:
        containing = self.settings.containing
        return None if containing is None else Query(containing, self.settings)

    def mask(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> bytes:
        mask = EVERY
        if self.settings.focus is not None:
            mask = bytes(name == self.settings.focus for name in shard.classes())
        if self.query and self.settings.kind.holders_have_its_edges:
            return self.query.found_in(shard, mask, stop)
        return mask


class WithoutClass:
    """Leaves out one class besides. A support less the counts in the others gives its count."""

    def __init__(self, name: str, counted: GraphFilter | None = None) -> None:
        self._name = name
        self._counted = counted

    def mask(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> bytes:
        others = bytes(name != self._name for name in shard.classes())
        return both(others, self._counted.mask(shard, stop)) if self._counted else others
