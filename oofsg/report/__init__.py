"""The HTML report of a run, and drawings of patterns."""

from __future__ import annotations

from typing import TYPE_CHECKING

from oofsg._atomic import Target
from oofsg._compressing import compressed_output

if TYPE_CHECKING:
    from oofsg._run import Run


def write_report(run: Run, path: Target) -> None:
    """Write one page that needs no other file and no network."""
    from oofsg.report.page import page

    with compressed_output(path) as stream:
        stream.writelines(part.encode(errors="replace") for part in page(run))
