"""Under --taxonomy, removes from a census the edge types that only too general patterns can have.

An edge type is an edge's label with those of its ends. It is pinned if, wherever it occurs, the
same type with one more specific label occurs too. The census shows this, as the two then have equal
counts.
"""

import struct
from collections.abc import Iterator
from functools import lru_cache

from oofsg.base.taxonomy import Taxonomy

# These are as in `kernel/shard/census.h` and `demand.h`.
_HEAD = struct.Struct("<3Q")  # a row's two counts, and the length of its key
_EDGE, _LOOP, _SEPARATOR, _RING_MARK = b"e", b"l", b"\xff", b"\xfe"


@lru_cache(1)
def without_pinned_types(
    census: bytes, taxonomy: Taxonomy, directed: bool, counts_edges: bool
) -> bytes:
    """Without `counts_edges` the counts are of the vertices at a type's ends. Those cannot tell
    whether all the edges between them have a more specific label."""

    def ancestors(label: bytes) -> list[bytes]:
        mark = _RING_MARK if label.startswith(_RING_MARK) else b""
        return [mark + each.encode() for each in taxonomy.ancestors(label[len(mark) :].decode())]

    def key_of(tag: bytes, source: bytes, label: bytes, target: bytes) -> bytes:
        ends = (source, target) if directed or source <= target else (target, source)
        return tag + _SEPARATOR.join([ends[0], label, ends[1]])

    counts: dict[bytes, tuple[int, int]] = {}
    for first, second, key in _rows(census):
        if key[:1] not in (_EDGE, _LOOP):
            continue
        source, _, target = key[1:].split(_SEPARATOR)
        is_symmetric = key[:1] == _EDGE and not directed and source == target
        # An edge is counted once, though it holds a symmetric type in two ways.
        counts[key] = first, second * (1 + (is_symmetric and counts_edges))
    pinned: set[bytes] = set()
    for key, own in counts.items():
        tag, (source, label, target) = key[:1], key[1:].split(_SEPARATOR)
        wider = [(source, each, target) for each in ancestors(label) if counts_edges]
        if tag == _LOOP:
            wider += [(each, label, each) for each in ancestors(source)]
        else:
            wider += [(each, label, target) for each in ancestors(source)]
            wider += [(source, label, each) for each in ancestors(target)]
        keys = (key_of(tag, *labels) for labels in wider)
        pinned.update(other for other in keys if counts.get(other) == own)
    kept = (row for row in _rows(census) if row[2] not in pinned)
    return b"".join(_HEAD.pack(first, second, len(key)) + key for first, second, key in kept)


def _rows(census: bytes) -> Iterator[tuple[int, int, bytes]]:
    start = 0
    while start < len(census):
        first, second, length = _HEAD.unpack_from(census, start)
        start += _HEAD.size + length
        yield first, second, census[start - length : start]
