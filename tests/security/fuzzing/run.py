"""Feeds damaged files to the parsers. Those that reach new code are kept, and damaged again."""

import json
import os
import random
import re
import resource
import shutil
import signal
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import atheris
from django.db import connections

from tests.security.fuzzing.edits import damaged
from tests.security.fuzzing.targets import TARGETS

INPUT_CPU_S = 5
ADDRESS_SPACE_BYTES = 4 << 30
GROWTH_KB = 300_000
PROJECT = str(Path(__file__).parents[3])


class Hang(BaseException):
    """Not an Exception, so that no reader takes it for damage."""


@dataclass
class Outcome:
    inputs: int
    refused: int
    seed_edges: int  # the branches of our code that the sound files reach
    edges: int


def _cpu_s():
    return time.process_time() + sum(os.times()[2:4])


def _peak_kb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _hang(_number, _frame):
    raise Hang


class Fuzzer:
    """Of one target. An input is a byte that picks one of its files, and that file's content."""

    def __init__(self, folder, name):
        self.target, self.folder, self.findings = TARGETS[name], folder / name, folder / "findings"
        self.corpus, self.log = folder / f"{name} corpus", folder / f"{name}.log"
        for each in (self.folder, self.corpus, self.findings):
            each.mkdir(exist_ok=True)
        self.target.write_seeds(self.folder)
        self.files = sorted(each for each in self.folder.rglob("*") if each.is_file())[:256]
        self.inputs = self.refused = 0
        for number, path in enumerate(self.files):
            (self.corpus / str(number)).write_bytes(bytes([number]) + path.read_bytes())
            with suppress(self.target.refusal):  # so that lazy imports are made only once
                self.target.parse(self.folder, path)

    def run(self, seconds, seed):
        """In a process of its own, since libFuzzer never returns. A crash is a finding."""
        connections.close_all()
        if not (child := os.fork()):
            try:
                self._fuzz(seconds, seed)
            finally:
                os._exit(1)
        status = os.waitpid(child, 0)[1]
        log = self.log.read_text(errors="replace")
        if status:
            self._keep(f"Crash in {self.folder.name}", log[-4000:])
        counts = re.search(r"^counts (.*)", log, re.MULTILINE)
        edges = re.findall(r"cov: ([0-9]+)", log.partition("INITED")[2]) or [0]
        return Outcome(
            *(json.loads(counts[1]) if counts else (0, 0)), int(edges[0]), int(edges[-1])
        )

    def _fuzz(self, seconds, seed):
        os.dup2(os.open(self.log, os.O_WRONLY | os.O_CREAT), 2)
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
        signal.signal(signal.SIGPROF, _hang)
        self.end_s = _cpu_s() + seconds
        longest = 2 * max(each.stat().st_size for each in self.files) + 8192
        flags = [f"-seed={seed + 1}", f"-max_len={longest}", "-len_control=0", "-mutate_depth=3"]
        flags += ["-rss_limit_mb=0", f"-artifact_prefix={self.corpus}/"]
        atheris.Setup(["fuzz", str(self.corpus), *flags], self._one, custom_mutator=_mutated)
        atheris.Fuzz()

    def _one(self, data):
        if _cpu_s() > self.end_s:
            os.write(2, f"counts {[self.inputs, self.refused]}\n".encode())
            os._exit(0)
        if data:
            path = self.files[data[0] % len(self.files)]
            sound = path.read_bytes()
            path.write_bytes(data[1:])  # a crash of the process leaves it there
            self._try(path)
            path.write_bytes(sound)

    def _try(self, path):
        before_kb = _peak_kb()
        self.inputs += 1
        try:
            signal.setitimer(signal.ITIMER_PROF, INPUT_CPU_S)
            try:
                self.target.parse(self.folder, path)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
        except self.target.refusal:
            self.refused += 1
        except (Exception, Hang) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [f for f in frames if f.filename.startswith(PROJECT) and f.name != "_hang"]
            last = [each for each in ours if ".venv" not in each.filename][-1]
            place = f"{last.filename.removeprefix(PROJECT)[1:]}:{last.lineno}"
            self._keep(
                f"{type(error).__name__} at {place}", f"{path.name}\n{traceback.format_exc()}"
            )
        if (growth_kb := _peak_kb() - before_kb) > GROWTH_KB:
            self._keep(f"Memory in {self.folder.name}", f"{path.name}\n{growth_kb} KB more")

    def _keep(self, kind, detail):
        if not (kept := self.findings / re.sub(r"[^\w.]+", "-", kind)).exists():
            shutil.copytree(self.folder, kept / self.folder.name)
            (kept / "fault.txt").write_text(detail)
            print(f"{kind}: {kept}", flush=True)


def _mutated(data, most_bytes, seed):
    """Half of the edits are libFuzzer's, on bytes. The others know words, columns and lines."""
    chance, choice, content = random.Random(seed), data[:1] or b"\0", data[1:]
    if chance.random() < 0.5:
        return choice + atheris.Mutate(content, most_bytes - 1)
    return (choice + damaged(content, chance))[:most_bytes]
