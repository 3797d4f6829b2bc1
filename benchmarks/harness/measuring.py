"""CPU time, wall time and peak memory of commands and of servers, read from Linux's /proc."""

import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path

TICK_S = 1 / os.sysconf("SC_CLK_TCK")
SAMPLE_EVERY_S = 0.01
SETTLE_S = 0.05  # for the database to end a session that its client has left


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    wall_s: float
    peak_mb: float  # of the largest process, apart from the database's


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*map(astuple, costs), strict=True)))


def of_command(
    command: Sequence[object], database_pid: int, environment: Mapping[str, str] | None = None
) -> Cost:
    words, peak_mb = [str(each) for each in command], 0.0
    before_s, started_s = _cpu_s([database_pid]), time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen(words, stdout=log, stderr=log, env=environment)
        # Sampled, because a child's ru_maxrss starts from this process's.
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            peak_mb = max(peak_mb, peak_of_mb(child.pid))
            time.sleep(SAMPLE_EVERY_S)
        wall_s = time.perf_counter() - started_s
        _pid, child.returncode, usage = ended
        if child.returncode:
            log.seek(0)
            raise SystemExit(f"{' '.join(words)} failed:\n{log.read()[-2000:]}")
    time.sleep(SETTLE_S)
    database_s = _cpu_s([database_pid]) - before_s
    return Cost(usage.ru_utime + usage.ru_stime + database_s, wall_s, peak_mb)


def of_request(request: Callable[[], object], server_pid: int, database_pid: int) -> Cost:
    """The client's own work is left out of the CPU time."""
    serving = start_peaks(server_pid)
    before_s, started_s = _cpu_s([server_pid, database_pid]), time.perf_counter()
    request()
    wall_s = time.perf_counter() - started_s
    time.sleep(SETTLE_S)
    cpu_s = _cpu_s([server_pid, database_pid]) - before_s
    return Cost(cpu_s, wall_s, max(map(peak_of_mb, serving)))


def processes(root: int) -> list[int]:
    return list(_family([root]))


def start_peaks(root: int) -> list[int]:
    """Start afresh the peak memory of a process and its descendants, and return them."""
    for pid in (family := processes(root)):
        with suppress(OSError):  # it has just ended
            Path(f"/proc/{pid}/clear_refs").write_text("5")
    return family


def _family(roots: Sequence[int]) -> dict[int, float]:
    """These processes and their descendants, each with the CPU time of its ended children."""
    children: dict[int, list[int]] = {}
    ended_s = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            pid, fields = int(path.parent.name), path.read_text().rpartition(")")[2].split()
            children.setdefault(int(fields[1]), []).append(pid)
            ended_s[pid] = (int(fields[13]) + int(fields[14])) * TICK_S
    family = list(roots)
    for pid in family:
        family += children.get(pid, [])
    return {pid: ended_s[pid] for pid in family}


def _cpu_s(roots: Sequence[int]) -> float:
    while True:
        with suppress(OSError):  # one ended meanwhile, and its time has gone to its parent
            family = _family(roots)
            return sum(family.values()) + sum(time.clock_gettime(_clock(pid)) for pid in family)


def _clock(pid: int) -> int:
    """What clock_getcpuclockid(3) gives: it counts nanoseconds, where /proc counts ticks."""
    return ~pid << 3 | 2


def peak_of_mb(pid: int) -> float:
    found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0
