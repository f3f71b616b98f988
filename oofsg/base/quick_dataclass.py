"""A `dataclass` that is quick to define, for the modules that every run loads.

The standard decorator compiles up to six methods for each class, which made a third of the time
that loading our modules took. This one gives all classes the same few functions. Its classes are
true dataclasses and behave alike, except that `inspect.signature` does not show their fields.
"""

import dataclasses
from dataclasses import MISSING, FrozenInstanceError
from typing import TYPE_CHECKING, Any

__all__ = ["dataclass"]


def _define(cls: Any, **options: bool) -> Any:
    """The standard decorator takes subclasses, own methods, and options other than `frozen`."""
    has_own_methods = not vars(cls).keys().isdisjoint({"__init__", *_OF_ALL, *_OF_FROZEN})
    if options.keys() - {"frozen"} or dataclasses.is_dataclass(cls) or has_own_methods:
        return dataclasses.dataclass(cls, **options)
    doc, cls.__doc__ = cls.__doc__, "-"  # Without one, the decorator works out a signature.
    dataclasses.dataclass(cls, init=False, repr=False, eq=False)
    cls.__doc__, frozen = doc, options.get("frozen", False)
    cls.__dataclass_params__.frozen = frozen  # The decorator asks this of a base class.
    cls.__init__, cls.__hash__ = _initialiser(cls), None
    for name, method in (_OF_ALL | _OF_FROZEN if frozen else _OF_ALL).items():
        setattr(cls, name, method)
    return cls


def _initialiser(cls: Any) -> Any:
    fields = dataclasses.fields(cls)
    by_place = [field.name for field in fields if field.init and not field.kw_only]
    takes = {field.name for field in fields if field.init}
    needs = {f.name for f in fields if f.init and f.default is f.default_factory is MISSING}
    defaults = {f.name: f.default for f in fields if f.init or f.default is not MISSING}
    makers = [(f.name, f.default_factory) for f in fields if f.default_factory is not MISSING]
    has_more_to_do = hasattr(cls, "__post_init__")

    def initialise(self: Any, /, *values: Any, **named: Any) -> None:
        given = dict(zip(by_place, values, strict=False), **named)
        if len(given) < len(values) + len(named) or not needs <= given.keys() <= takes:
            raise TypeError(
                f"{cls.__name__} needs {sorted(needs)} and takes {sorted(takes)}, each once. "
                f"It got {len(values)} values and {sorted(named)}."
            )
        own = vars(self)
        own |= defaults
        own |= given
        for name, make in makers:
            if name not in given:
                own[name] = make()
        if has_more_to_do:
            self.__post_init__()

    return initialise


def _compared(record: Any) -> tuple[Any, ...]:
    return tuple(getattr(record, f.name) for f in dataclasses.fields(record) if f.compare)


def _equals(self: Any, other: Any) -> Any:
    return _compared(self) == _compared(other) if type(other) is type(self) else NotImplemented


def _hash(self: Any) -> int:
    return hash(_compared(self))


def _show(self: Any) -> str:
    shown = (f"{f.name}={getattr(self, f.name)!r}" for f in dataclasses.fields(self) if f.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: Any, name: str, *_: Any) -> None:
    raise FrozenInstanceError(f"cannot change field {name!r}")


_OF_ALL = {"__eq__": _equals, "__repr__": _show}
_OF_FROZEN = {"__hash__": _hash, "__setattr__": _refuse, "__delattr__": _refuse}

if TYPE_CHECKING:
    from dataclasses import dataclass
else:

    def dataclass(cls=None, /, **options):
        return _define(cls, **options) if cls else lambda cls: _define(cls, **options)
