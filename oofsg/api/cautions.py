"""Warns where a run's findings may mislead."""

import warnings

from oofsg.base.errors import InputWarning
from oofsg.results.stored_run import StoredRun


def given(run: StoredRun) -> StoredRun:
    """The run, once its warnings are given."""
    for caution in run.cautions:
        warnings.warn(caution, InputWarning, stacklevel=1)
    return run
