"""What the benchmarks share. Each compares figures taken in its own run."""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # for tests/support


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def median_time(work, repeats=5):
    work()
    return statistics.median(timed(work)[0] for _ in range(repeats))


def row(name, figure, target=""):
    print(f"{name:58}{figure:34}{target}", flush=True)
