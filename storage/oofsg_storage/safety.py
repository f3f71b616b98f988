"""Unpickles a store's records without running any code, so that an untrusted store is safe to open.

A list of allowed classes is not enough. A pickle may call an allowed class, and `Blob(data)` writes
a file. It may also set any attribute of an object, `__class__` included. So a pickle is never
handed a class, only its name, and may do nothing with another persistent object but hold it.
"""

import pickle
from collections.abc import Callable
from io import BytesIO
from typing import Any

from BTrees.IOBTree import IOBTree, IOBucket
from BTrees.OOBTree import OOBTree, OOBucket
from persistent import Persistent
from ZODB.blob import Blob
from ZODB.serialize import ObjectReader

from oofsg_storage import blocks, schema

_BUCKET_OF = {IOBTree: IOBucket, OOBTree: OOBucket}
_OWN_CLASSES = [
    value
    for module in (blocks, schema)
    for value in vars(module).values()
    if isinstance(value, type)
    and issubclass(value, Persistent)
    and value.__module__ == module.__name__
]
_ALLOWED: dict[str, Any] = {
    f"{cls.__module__}.{cls.__name__}": cls
    for cls in (*_OWN_CLASSES, Blob, *_BUCKET_OF, *_BUCKET_OF.values())
}


class _Inert:
    """Stands in for a persistent object, and fails whatever a pickle does to it."""

    __slots__ = ()

    def __setstate__(self, state: object) -> None:
        raise pickle.UnpicklingError("it changes another object")


class _Unpickler(pickle.Unpickler):
    def __init__(self, record: bytes, resolve: Callable[[bytes, Any], object]) -> None:
        super().__init__(BytesIO(record))
        self._resolve = resolve

    def find_class(self, module: str, name: str) -> str:
        if f"{module}.{name}" not in _ALLOWED:
            raise pickle.UnpicklingError(f"{module}.{name} is not allowed in a store")
        return f"{module}.{name}"

    def persistent_load(self, reference: object) -> object:
        match reference:
            case tuple((bytes(oid), str(name))) if len(oid) == 8 and name in _ALLOWED:
                return self._resolve(oid, _ALLOWED[name])
        raise pickle.UnpicklingError("this kind of reference is not allowed in a store")


def _rehearse(record: bytes) -> tuple[Any, object, dict[bytes, type]]:
    """Return a record's class, its state with stand-ins, and the objects that it refers to."""
    oids = {}

    def note(oid: bytes, cls: type) -> _Inert:
        oids[oid] = cls
        return _Inert()

    unpickler = _Unpickler(record, note)
    return _ALLOWED[unpickler.load()], unpickler.load(), oids


def references(record: bytes) -> dict[bytes, type]:
    """The class of each object that a record refers to, by its id."""
    return _rehearse(record)[2]


class SafeReader(ObjectReader):
    def getGhost(self, record: bytes) -> Persistent:
        cls = _rehearse(record)[0]
        return cls.__new__(cls)

    def setGhostState(self, obj: Persistent, record: bytes) -> None:
        cls, state, oids = _rehearse(record)
        if oids:
            unpickler = _Unpickler(record, self.load_persistent)
            unpickler.load()
            state = unpickler.load()
        if type(obj) is not cls or not _fits(cls, state):
            raise pickle.UnpicklingError(f"this is not the state of a {type(obj).__name__}")
        obj.__setstate__(state)


def _fits(cls: type, state: object) -> bool:
    if cls in _BUCKET_OF:
        return _fits_tree(cls, state)
    if cls in _BUCKET_OF.values():
        return _fits_bucket(cls, state)
    if cls is Blob:
        return state is None
    # An attribute may not hide a method, nor any of ZODB's own.
    return isinstance(state, dict) and not any(
        not isinstance(name, str) or name.startswith("_p_") or callable(getattr(cls, name, None))
        for name in state
    )


def _fits_tree(tree: type, state: object) -> bool:
    """The C code of BTrees trusts some of a state's links to have the right type."""
    bucket = _BUCKET_OF[tree]
    match state:
        case None:
            return True
        case ((only_bucket,),):
            return _fits_bucket(bucket, only_bucket)
        case (tuple(items), first) if len(items) % 2 and type(first) is bucket:
            return {type(child) for child in items[::2]} in ({tree}, {bucket})
    return False


def _fits_bucket(bucket: type, state: object) -> bool:
    match state:
        case (tuple(items),):
            return len(items) % 2 == 0
        case (tuple(items), following):
            return len(items) % 2 == 0 and type(following) is bucket
    return False
