"""The quick decorator must give classes that behave as the standard one's do."""

import dataclasses
import pickle
from functools import cached_property

import pytest

from oofsg.base import quick_dataclass
from oofsg.base.units import Support


def defined(decorator, frozen):
    @decorator(frozen=frozen)
    class Record:
        first: int
        second: str = "b"
        made: tuple = dataclasses.field(default_factory=tuple)
        aside: int = dataclasses.field(default=0, compare=False, repr=False)
        derived: int = dataclasses.field(init=False)
        last: int = dataclasses.field(default=9, kw_only=True)

        def __post_init__(self):
            object.__setattr__(self, "derived", 2 * self.first)

        @cached_property
        def cached(self):
            return self.first + 1

    return Record


def subclass_of(record, decorator, frozen):
    @decorator(frozen=frozen)
    class Longer(record):
        more: int = 4

    return dataclasses.astuple(Longer(1, more=5))


USES = [
    lambda record: repr(record(1)),
    lambda record: dataclasses.asdict(record(1, "c", (2,), 3, last=4)),
    lambda record: dataclasses.astuple(dataclasses.replace(record(second="c", first=1), first=2)),
    lambda record: (record(1) == record(1, aside=5), record(1) == record(2), record(1) == 1),
    lambda record: hash(record(1, aside=5)),
    lambda record: record(1).cached,
    lambda record: record(),
    lambda record: record(1, first=1),
    lambda record: record(1, derived=1),
    lambda record: record(1, unknown=1),
    lambda record: record(1, "c", (), 3, 4),
    lambda record: setattr(record(1), "first", 2),
    lambda record: delattr(record(1), "first"),
    lambda record: subclass_of(record, dataclasses.dataclass, True),
    lambda record: subclass_of(record, quick_dataclass.dataclass, True),
    lambda record: subclass_of(record, quick_dataclass.dataclass, False),
]


def outcome(use, record):
    try:
        return use(record)
    except (TypeError, AttributeError) as error:
        return type(error)


@pytest.mark.parametrize("frozen", [False, True])
def test_it_behaves_as_the_standard_decorator(frozen):
    quick, standard = (defined(each.dataclass, frozen) for each in (quick_dataclass, dataclasses))
    assert [outcome(use, quick) for use in USES] == [outcome(use, standard) for use in USES]


def test_its_instances_can_be_sent_to_a_worker():
    support = Support.parse("5%")
    assert pickle.loads(pickle.dumps(support)) == support
