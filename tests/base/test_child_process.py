"""The one launcher of subprocesses."""

import os
import resource
import time

import pytest

from oofsg.base.child_process import Child, ChildDied


def started():
    return Child("oofsg.readers.core.workers", "serve")


@pytest.fixture
def child():
    child = started()
    yield child
    child.close()


def test_results_and_errors_come_back_but_what_is_printed_does_not(child):
    child.ask(print, "noise")
    assert child.answer() is None
    child.ask(int, "many")
    with pytest.raises(ValueError, match="many"):
        child.answer()
    child.ask(abs, -3)
    assert child.answer() == 3


def test_a_death_is_told_with_its_status(child):
    child.ask(os._exit, 77)
    assert child.has_answered(60)
    with pytest.raises(ChildDied, match="exited with 77") as caught:
        child.answer()
    assert caught.value.status == 77


def test_a_busy_child_can_be_ended(child):
    child.ask(time.sleep, 600)
    assert not child.has_answered(0.01)
    child.kill()
    with pytest.raises(ChildDied, match="signal 9"):
        child.answer()


def test_waiting_works_with_over_a_thousand_open_files():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= limits[1] < 2048:
        pytest.skip("this system allows too few open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (2048, limits[1]))
    files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        child = started()
        child.ask(abs, -1)
        assert child.has_answered(60) and child.answer() == 1
        child.close()
    finally:
        for descriptor in files:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
