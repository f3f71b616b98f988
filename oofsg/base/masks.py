"""A mask has a byte for each graph or pattern, which is zero for those that are left out."""

EVERY = b""
"""The mask that leaves nothing out."""


def both(mask: bytes, other: bytes) -> bytes:
    """The mask of what each of the two includes."""
    return bytes(map(min, mask, other)) if mask and other else mask or other
