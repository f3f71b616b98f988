"""Converts input in any encoding to the one form of text that all readers take.

That form is valid UTF-8 with LF line endings, no byte-order mark and no NUL. The encoding comes
from a byte-order mark, from --encoding or from the content.
"""

import codecs
import re
from collections.abc import Callable
from itertools import chain

from oofsg import _kernel
from oofsg.base.errors import InputError
from oofsg.readers.core.options import is_encoding
from oofsg.readers.core.streams import Blocks, peek

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)["']""")


class _Undecodable(Exception):
    """Raised after the good text before the fault has been yielded, so its line is known."""


def decode(blocks: Blocks, name: str, encoding: str | None, note: Callable[[str], None]) -> Blocks:
    """Yield clean text in blocks, none of which is empty or ends inside a character."""
    head, blocks = peek(blocks, 512)
    line = 1
    try:
        for block in _unix_endings(_to_utf8(blocks, _marked(head, encoding), note)):
            if (zero := block.find(0)) >= 0:
                line += block.count(b"\n", 0, zero)
                raise _Undecodable("holds a NUL byte, so this is not text or it is damaged")
            line += _kernel.count_lines(block)
            yield block
    except _Undecodable as error:
        raise InputError(f"{name}:{line}: the line {error}") from None


def preview(head: bytes, encoding: str | None) -> str:
    """Decode the start of a file, whatever it holds, to recognise its format."""
    text = head.decode(_marked(head, encoding) or "utf-8", "replace").removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _marked(head: bytes, given: str | None) -> str | None:
    """The encoding that the file or the user states, if either does."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if given:
        name = codecs.lookup(given).name
        return f"{name}-le" if name in ("utf-16", "utf-32") else name.removesuffix("-sig")
    even, odd = head[0:512:2], head[1:512:2]
    for zeros, letters, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 2 * zeros.count(0) > len(zeros) > 1 and 8 * letters.count(0) < len(letters):
            return encoding
    # An editor that saves again keeps the declaration, so one that says UTF proves nothing.
    if (declared := _XML_DECLARATION.match(head)) and b"utf" not in declared[1].lower():
        encoding = declared[1].decode()
        if is_encoding(encoding) and "<".encode(encoding) == b"<":
            return encoding
    return None


def _to_utf8(blocks: Blocks, stated: str | None, note: Callable[[str], None]) -> Blocks:
    encoding = stated or "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)()
    may_switch = stated is None  # true while all has been ASCII, which fits either encoding
    for index, block in enumerate(chain(filter(None, blocks), [b""])):
        held, state = decoder.getstate()
        if encoding == "utf-8" and not held and block.isascii():
            yield block
            continue
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            data = held + block
            if may_switch and data.decode("utf-8", "ignore").isascii():
                note("Text that is not UTF-8 was read as Windows-1252. --encoding names another.")
                yield from _to_utf8(chain([data], blocks), "cp1252", note)
                return
            decoder.setstate((b"", state))
            yield decoder.decode(data[: error.start]).encode()
            raise _Undecodable(
                f"is not valid {encoding}. Save the file as UTF-8, or give --encoding."
            ) from None
        may_switch = may_switch and text.isascii()
        yield (text if index else text.removeprefix("\ufeff")).encode(errors="replace")


def _unix_endings(blocks: Blocks) -> Blocks:
    after_return = False
    for block in filter(None, blocks):
        if after_return:
            block = block.removeprefix(b"\n")
        after_return = block.endswith(b"\r")
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if block:
            yield block
