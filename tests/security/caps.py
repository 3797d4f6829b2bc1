"""Work under a cap on memory and CPU time, in a process of its own so that a crash shows."""

import os
import pickle
import resource
import signal
from pathlib import Path

import pytest

GROWTH_MB = 150
CPU_S = 3
RESERVED_BYTES = 2 << 30  # addresses, which allocators set aside without using them
STUCK_S = 120


def capped(work):
    """What `work` returns, or the exception that it raises."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            with os.fdopen(writing, "wb") as stream:
                pickle.dump(_measured(work), stream)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as stream:
        answer = stream.read()
    if code := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
        pytest.fail(f"The process died: {signal.strsignal(-code)}")
    outcome, growth_mb = pickle.loads(answer)
    assert growth_mb < GROWTH_MB
    return outcome


def _measured(work):
    held_bytes = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    for kind, most in (
        (resource.RLIMIT_AS, held_bytes + RESERVED_BYTES),
        (resource.RLIMIT_CPU, CPU_S),
        (resource.RLIMIT_CORE, 0),
    ):
        resource.setrlimit(kind, (most, most))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(STUCK_S)
    before_mb = _peak_mb()
    try:
        outcome = work()
    except Exception as error:
        outcome = error
    return outcome, _peak_mb() - before_mb


def _peak_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
