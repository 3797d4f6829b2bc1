"""What the cases share: archives and servers that start when first needed, and the printing."""

import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from benchmarks.harness import measuring, servers, surveys
from benchmarks.harness.archive import Archive, Campaigns, Surveys
from benchmarks.harness.measuring import Cost
from benchmarks.harness.servers import Server
from sigeof.home import Home

SURVEY_COUNT = 5
WARM_UPS = 4  # enough to reach each of a server's processes, as a rule

Run = Callable[[], Cost]


@dataclass
class Bench:
    folder: Path
    repeats: int
    campaigns: int
    running: ExitStack
    missed: list[str] = field(default_factory=list)

    @cached_property
    def archive(self) -> Surveys:
        archive = Surveys(Home(self.folder / "large"), SURVEY_COUNT)
        return self.running.enter_context(archive.running())

    @cached_property
    def small_archive(self) -> Surveys:
        """A tenth of the points: the southern half of the first survey."""
        archive = Surveys(Home(self.folder / "small"), 1, surveys.LINES // 2)
        return self.running.enter_context(archive.running())

    @cached_property
    def many_campaigns(self) -> tuple[Archive, Server]:
        return self._served(self.campaigns)

    @cached_property
    def few_campaigns(self) -> tuple[Archive, Server]:
        return self._served(self.campaigns // 10)

    def _served(self, size: int) -> tuple[Archive, Server]:
        archive = Campaigns(Home(self.folder / f"campaigns-{size}"), size)
        self.running.enter_context(archive.running())
        return archive, self.running.enter_context(servers.portal(archive))

    @cached_property
    def portal(self) -> Server:
        return self.running.enter_context(servers.portal(self.archive))

    def python_with(self, peer: str) -> Path:
        """Of an environment of its own, since the peers' requirements conflict."""
        lines = (Path(__file__).parents[1] / "peers.txt").read_text().splitlines()
        wanted = next(each for each in lines if each.startswith(f"{peer}=="))
        folder = self.folder / "peers" / peer
        python, installed = folder / "bin" / "python", folder / "installed.txt"
        if not installed.exists() or installed.read_text() != wanted:
            print(f"Installing {peer} in {folder}", flush=True)
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
            subprocess.run([python, "-m", "pip", "install", "-q", *wanted.split()], check=True)
            installed.write_text(wanted)
        return python

    @cached_property
    def new_survey(self) -> Path:
        path = self.folder / "survey.csv"
        surveys.write(path, SURVEY_COUNT + 1)
        return path

    def request(
        self,
        path: str,
        server: Server | None = None,
        archive: Archive | None = None,
        *,
        status: int = 200,
    ) -> Run:
        """Of the portal, unless another server is given. No cache knows the answer."""
        asked, source = server or self.portal, archive or self.archive

        def run() -> Cost:
            # The key of every cached count and tile holds this time.
            source.sql("UPDATE themes_dataset SET updated_at = now()")
            return measuring.of_request(
                lambda: asked.get(path, status), asked.pid, source.database_pid
            )

        return run

    def warm_request(self, path: str, server: Server, archive: Archive) -> Run:
        """The portal knows which datasets are public, but no count."""

        def run() -> Cost:
            archive.forget_counts()
            return measuring.of_request(lambda: server.get(path), server.pid, archive.database_pid)

        return run

    def in_turn(self, runs: dict[str, Run], warm_ups: int = 1, times: int = 1) -> list[Cost]:
        """Print and return the medians. Brief work is repeated `times` as often."""
        rounds = [[run() for run in runs.values()] for _ in range(warm_ups + times * self.repeats)]
        medians = [measuring.median(costs[warm_ups:]) for costs in zip(*rounds, strict=True)]
        for label, cost in zip(runs, medians, strict=True):
            self.show(label, cost)
        return medians

    def show(self, label: str, cost: Cost) -> None:
        figures = f"CPU {cost.cpu_s:8.4f} s   wall {cost.wall_s:8.4f} s   {cost.peak_mb:4.0f} MB"
        print(f"  {label:<44}{figures}", flush=True)

    def at_least(self, what: str, found: float, target: float) -> None:
        self.verdict(f"{what}: {found:.2f}, at least {target:g}", found >= target)

    def at_most(self, what: str, found: float, target: float) -> None:
        self.verdict(f"{what}: {found:.4g}, at most {target:g}", found <= target)

    def verdict(self, text: str, is_met: bool) -> None:
        print(f"    {'met   ' if is_met else 'MISSED'} {text}", flush=True)
        if not is_met:
            self.missed.append(text)
