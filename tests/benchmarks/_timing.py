"""Timing that the benchmarks share."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter

import numpy as np

from pshxl.udfs.results import clear_caches


def seconds(job):
    """With nothing cached."""
    clear_caches()
    start = perf_counter()
    job()
    return perf_counter() - start


def side_by_side(repeats, *jobs):
    """Each job's median time. They take turns, so that a busy spell slows them alike."""
    return np.median([[seconds(job) for job in jobs] for _ in range(repeats)], axis=0)


def _with_peak(job, *arguments):
    return job(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_new_process(job, *arguments):
    """The job's result, and that process's peak memory in MB on Linux. Call it before this process has grown."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, job, *arguments).result()
