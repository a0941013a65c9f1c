"""The timing of ../measure.ts, for the peers."""

import os
import statistics
import time

now = time.process_time if os.environ.get("FUNSPACE_CLOCK") == "cpu" else time.perf_counter


def timed(work):
    """The seconds that some work takes, and its result."""
    start = now()
    result = work()
    return now() - start, result


def typical(work, warm_up=0.2):
    """The seconds that repeated work takes once it is warm: the median of five rounds of 40 ms or more."""

    def mean(span):
        start, count = now(), 0
        while count == 0 or now() - start < span:
            work()
            count += 1
        return (now() - start) / count

    mean(warm_up)
    return statistics.median(mean(0.04) for _ in range(5))


def check(what, error, tolerance):
    if not error <= tolerance:
        raise AssertionError(f"{what} is off by {error}, more than {tolerance}.")
