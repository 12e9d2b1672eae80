"""Where tasks run: in this process, in local worker processes, or on a Dask cluster."""

from __future__ import annotations

import itertools
import logging
import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from garchlab.errors import InputError
from garchlab.experiment.worker import Done, Task, perform

log = logging.getLogger("garchlab")

WORKER_START_SECONDS = 2.0
"""Left to itself, the runner starts workers only for more work than this."""
CONNECT_SECONDS = 15


class WorkerDied(Exception):
    """A worker process ended in the middle of a task. The tasks in flight are lost, and nothing else."""


class Backend(Protocol):
    """Runs tasks and yields their results as they finish."""

    shares_disk: bool

    def workers(self) -> int: ...

    def run(self, tasks: Iterable[Task], seconds: float) -> Generator[Done]:
        """``seconds`` is the expected work, as far as it is known."""


class Local:
    """This machine: ``jobs`` processes, or with None as many as it has cores once the work is worth starting them."""

    shares_disk = True

    def __init__(self, jobs: int | None) -> None:
        self.jobs = jobs

    def workers(self) -> int:
        if self.jobs is not None:
            return self.jobs
        import joblib

        return int(joblib.cpu_count())

    def run(self, tasks: Iterable[Task], seconds: float) -> Generator[Done]:
        if self.jobs is None and seconds > WORKER_START_SECONDS:
            self.jobs = self.workers()
        if self.jobs in (None, 1):
            yield from map(perform, tasks)
            return
        import joblib
        from joblib.externals.loky.process_executor import TerminatedWorkerError

        with joblib.parallel_config("loky", inner_max_num_threads=1, initializer=_follow, initargs=(os.getpid(),)):
            parallel = joblib.Parallel(self.jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None)
        results = None
        try:
            results = parallel(joblib.delayed(perform)(task) for task in tasks)
            for done in results:  # noqa: UP028  Closing is left to the block below.
                yield done
        except TerminatedWorkerError as error:
            raise WorkerDied from error
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib warns about the tasks that Ctrl-C cancels.
                if results is not None:
                    results.close()


class Cluster:
    """A ``dask.distributed`` cluster. Results come back over the network, so workers need no shared disk."""

    shares_disk = False

    def __init__(self, client: Any) -> None:
        self.client = client

    def workers(self) -> int:
        return max(1, sum(self.client.nthreads().values()))

    def run(self, tasks: Iterable[Task], seconds: float) -> Generator[Done]:
        from distributed import KilledWorker, as_completed

        tasks, running = iter(tasks), as_completed(loop=self.client.loop)
        while True:
            for task in itertools.islice(tasks, max(0, 4 * self.workers() - running.count())):
                running.add(self.client.submit(perform, task, pure=False))
            if running.is_empty():
                return
            try:
                yield next(running).result()
            except KilledWorker as error:
                raise WorkerDied from error


@contextmanager
def open_backend(jobs: int | None, scheduler: str | None) -> Iterator[Backend]:
    """Yield the backend that the options ask for."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}. Leave it out to use every core.")
    if scheduler is None:
        yield Local(jobs)
        return
    if jobs is not None:
        raise InputError("Give either --jobs or --scheduler. A cluster's size is set where its workers are started.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install garchlab with its 'dask' extra.") from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {scheduler}: cannot connect ({error}). Is 'dask scheduler' running there?"
        ) from None
    with client:
        if not client.nthreads():
            log.warning("The cluster has no workers yet. Waiting for one.")
        yield Cluster(client)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
