"""The second process. That it gives the same bytes as the first is in test_output.py."""

import os
import subprocess
import sys
from functools import partial

import pytest

from cabalidad.publishing import press
from cabalidad.publishing.press import Press, opened_press


@pytest.fixture
def not_loaded(monkeypatch):
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)


@pytest.mark.parametrize("dying", ["pass", "import sys; sys.stdin.buffer.read(); sys.stdout.buffer.write(b'\\x80')"])
def test_the_job_of_a_process_that_dies_is_done_here(dying):
    with subprocess.Popen([sys.executable, "-c", dying], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert Press(process).start(os.getpid)() == os.getpid()


def test_a_failure_is_raised_here_as_it_would_be_without_the_process(not_loaded):
    with opened_press(2) as second, pytest.raises(ValueError, match="invalid literal"):
        second.start(partial(int, "x"))()


def test_a_job_that_cannot_be_sent_is_done_here_and_the_process_is_stopped(not_loaded):
    with opened_press(2) as second:
        assert second.start(lambda: os.getpid())() == os.getpid()
    assert second._process.returncode is not None


@pytest.mark.parametrize(("jobs", "program"), [(1, sys.executable), (2, "qgis-bin.exe"), (2, None)])
def test_no_process_is_started_for_one_job_or_inside_another_program(not_loaded, monkeypatch, jobs, program):
    monkeypatch.setattr(sys, "executable", program)
    monkeypatch.setattr(press, "_started", lambda: pytest.fail("a process was started"))
    with opened_press(jobs) as second:
        assert second.start(os.getpid)() == os.getpid()
