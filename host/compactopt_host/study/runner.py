"""Runs the jobs that are not yet stored, on every core or on a Dask cluster, and stores each as it ends."""

import json
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path
from typing import Any

from ..files.locking import exclusive
from ..text.errors import CompactoptError, require
from .jobs import Job, make_optimizer, revision_of, run_job
from .problems import make_problem

Results = dict[Job, dict[str, Any]]


def run_study(
    jobs: Sequence[Job], folder: Path, workers: int | None = None, dask: str | None = None
) -> Results:
    """The result of every job, in the order given."""
    progress = require("tqdm").tqdm
    require("numba")
    _check(jobs)
    folder.mkdir(parents=True, exist_ok=True)
    store = folder / "runs.jsonl"
    if not _is_store(store):
        raise CompactoptError(f"{store} exists and is not a study's. Choose another folder with --out")
    with exclusive(store):
        results = _load(store, {job.variant: revision_of(job.variant) for job in jobs})
        missing = [job for job in dict.fromkeys(jobs) if job not in results]
        if missing:
            finished = _on_dask(missing, dask) if dask else _on_cores(missing, workers)
            with closing(finished), store.open("a", encoding="utf-8") as file:
                file.write("\n")  # ends a line that a crash may have torn
                done = len(jobs) - len(missing)
                for result in progress(finished, total=len(jobs), initial=done, unit="run", mininterval=1):
                    file.write(json.dumps(result) + "\n")
                    file.flush()
                    results[Job(**result["job"])] = result
    return {job: results[job] for job in jobs}


def _check(jobs: Sequence[Job]) -> None:
    """Refuse a bad name now, not an hour into the study."""
    for job in {(job.suite, job.function, job.dimension): job for job in jobs}.values():
        make_problem(job.suite, job.function, job.dimension, job.seed)
    for job in {(job.variant, job.dimension): job for job in jobs}.values():
        make_optimizer(job, make_problem(job.suite, job.function, job.dimension, job.seed).bounds)


def _is_store(path: Path) -> bool:
    if not path.exists():
        return True
    with path.open("rb") as file:
        return b'{"job"'.startswith(file.read(100).lstrip()[:6])


def _load(store: Path, revisions: dict[str, int]) -> Results:
    results = {}
    for line in store.read_bytes().splitlines() if store.exists() else ():
        try:
            result = json.loads(line)
            job = Job(**result["job"])
            if result["revision"] == revisions.get(job.variant):
                results[job] = result
        except (ValueError, KeyError, TypeError):
            continue  # torn, so it is run again
    return results


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means

    def die_with_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            os._exit(1)

    threading.Thread(target=die_with_parent, daemon=True).start()


def _on_cores(jobs: Sequence[Job], workers: int | None) -> Generator[dict[str, Any], None, None]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        for future in as_completed([pool.submit(run_job, job) for job in jobs]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _on_dask(jobs: Sequence[Job], address: str) -> Generator[dict[str, Any], None, None]:
    distributed = require("distributed")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise CompactoptError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        for future in distributed.as_completed(client.map(run_job, jobs, pure=False)):
            yield future.result()
