"""Runs each stage's batches, here or on a cluster, with progress and checkpoints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lagwise.scenarios.sweep.batches import Batch, Task
from lagwise.scenarios.sweep.checkpoint import Checkpoint
from lagwise.scenarios.sweep.cluster import Cluster
from lagwise.scenarios.sweep.local import Local
from lagwise.study.problems import Problem
from lagwise.study.results import Progress


class Runner:
    def __init__(self, workers: Local | Cluster, checkpoint: Checkpoint | None, progress: Progress | None) -> None:
        self.workers, self.checkpoint, self.progress = workers, checkpoint, progress
        self.resumed = 0

    def run(self, stage: str, tasks: Sequence[Task]) -> Iterator[tuple[Task, Batch]]:
        """In the order of the tasks, whichever finishes first."""
        early: dict[int, Batch] = {}
        following = 0
        for number, batch in self._finished(stage, tasks):
            early[number] = batch
            while following in early:
                yield tasks[following], early.pop(following)
                following += 1

    def finish(self) -> list[Problem]:
        problems = list(self.workers.problems)
        if self.resumed:
            problems.append(Problem("note", f"Went on from an interrupted sweep's finished batches: {self.resumed:,}."))
        if self.checkpoint:
            self.checkpoint.remove()
            if fault := self.checkpoint.fault:
                message = (
                    f"Finished batches could not be kept in {self.checkpoint.folder.parent} ({fault.strerror}). "
                    "The results are whole, but an interrupted sweep would start again. Use --checkpoint."
                )
                problems.append(Problem("warning", message))
        return problems

    def _finished(self, stage: str, tasks: Sequence[Task]) -> Iterator[tuple[int, Batch]]:
        done, total, prefix = 0, sum(task.size for task in tasks), stage.lower().replace(" ", "-")

        def tick() -> None:
            if self.progress and total:
                self.progress(stage, done, total)

        left = {}
        for number, task in enumerate(tasks):
            if self.checkpoint and (saved := self.checkpoint.load(f"{prefix}-{number}")):
                done, self.resumed = done + task.size, self.resumed + 1
                yield number, saved
            else:
                left[number] = task
        tick()
        for number, batch in self.workers.run(left, tick):
            if self.checkpoint:
                self.checkpoint.save(f"{prefix}-{number}", batch)
            done += tasks[number].size
            tick()
            yield number, batch
