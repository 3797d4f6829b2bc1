"""Feeds damaged files to the parsers, each under a cap on time and memory."""

import os
import resource
import shutil
import signal
import traceback
from collections import Counter
from pathlib import Path

import hypothesis
from hypothesis import strategies as st

from tests.security.fuzzing.edits import EDITS, damaged
from tests.security.fuzzing.targets import TARGETS

INPUT_CPU_S = 5
ADDRESS_SPACE_BYTES = 4 << 30
GROWTH_KB = 300_000
ROUND = 40
PROJECT = str(Path(__file__).parents[3])


class Hang(BaseException):
    """Not an Exception, so that no reader takes it for damage."""


def cpu_s():
    return sum(os.times()[:4])


def _peak_kb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _hang(_number, _frame):
    raise Hang


class Fuzzer:
    """The input under trial is in `folder`, so a crash of the process leaves it there."""

    def __init__(self, folder, names):
        self.folder = folder
        self.inputs, self.spent_s, self.findings = Counter(), dict.fromkeys(names, 0.0), {}
        self.refused, self._files = Counter(), {}
        for name in names:
            (folder / name).mkdir()
            TARGETS[name].write_seeds(folder / name)
            self._files[name] = sorted(p for p in (folder / name).rglob("*") if p.is_file())

    def run(self, seconds, seed):
        """Shares the time equally."""
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
        signal.signal(signal.SIGPROF, _hang)
        while sum(self.spent_s.values()) < seconds:
            name, start_s = min(self.spent_s, key=self.spent_s.get), cpu_s()
            self._round(name, seed=f"{seed} {name} {self.inputs[name]}")
            self.spent_s[name] += cpu_s() - start_s

    def _round(self, name, seed):
        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=ROUND,
            deadline=None,
            database=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(st.sampled_from(self._files[name]), EDITS)
        def trial(path, edits):
            sound = path.read_bytes()
            path.write_bytes(damaged(sound, edits))
            self._try(name, path)
            path.write_bytes(sound)

        trial()

    def _try(self, name, path):
        target, before_kb = TARGETS[name], _peak_kb()
        self.inputs[name] += 1
        try:
            signal.setitimer(signal.ITIMER_PROF, INPUT_CPU_S)
            try:
                target.parse(self.folder / name, path)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
        except target.refusal:
            self.refused[name] += 1
        except (Exception, Hang) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [f for f in frames if f.filename.startswith(PROJECT) and f.name != "_hang"]
            last = [each for each in ours if ".venv" not in each.filename][-1]
            place = f"{last.filename.removeprefix(PROJECT)[1:]}:{last.lineno}"
            self._keep(name, path, f"{type(error).__name__} at {place}", traceback.format_exc())
        if _peak_kb() - before_kb > GROWTH_KB:
            self._keep(name, path, f"Memory in {name}", f"{_peak_kb() - before_kb} KB more")

    def _keep(self, name, path, kind, detail):
        if kind not in self.findings:
            kept = self.findings[kind] = self.folder / f"finding-{len(self.findings) + 1}"
            shutil.copytree(self.folder / name, kept / name)
            (kept / "fault.txt").write_text(f"{path.relative_to(self.folder)}\n{detail}")
            print(f"{kind}: {kept}", flush=True)
