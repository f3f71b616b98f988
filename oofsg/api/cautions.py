"""Issues a run's cautions as warnings, such as that graph size alone explains its findings."""

import warnings

from oofsg.base.errors import InputWarning
from oofsg.results.stored_run import StoredRun


def given(run: StoredRun) -> StoredRun:
    """Warn of each of the run's cautions, and return the run."""
    for caution in run.cautions:
        warnings.warn(caution, InputWarning, stacklevel=1)
    return run
