"""Times the package beside NumPy and Go, by turns. Its argument is a scratch folder that holds the program timer."""

import functools
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import alphacap

Array = NDArray[Any]

LARGE = 4096


def random_channel(*shape: int) -> Array:
    return np.random.default_rng(1).dirichlet(np.ones(shape[-1]), shape[:-1])


def compare(title: str, ours: Callable[[], float], theirs: Callable[[], float], turns: int) -> None:
    """Each function returns the seconds of one turn."""
    seconds = np.array([(ours(), theirs()) for _ in range(turns)])
    best = seconds.min(axis=0)
    median_ratio = np.median(seconds[:, 0] / seconds[:, 1])
    print(f"{title}: at best {best[0]:.3g} s against {best[1]:.3g} s, ratio {best[0] / best[1]:.2f}; median ratio {median_ratio:.2f}")


def timed(function: Callable[[Array], object], channel: Array, calls: int = 1) -> Callable[[], float]:
    return lambda: timeit.timeit(functools.partial(function, channel), number=calls) / calls


def five_iterations(channel: Array) -> Array:
    """Blahut–Arimoto at its leanest, with no checks, bounds or stopping test."""
    offsets = (channel * np.log(channel)).sum(axis=1)
    p = np.full(len(channel), 1 / len(channel))
    for _ in range(5):
        p = p * np.exp(offsets - channel @ np.log(p @ channel))
        p /= p.sum()
    return p


def compare_with_go(title: str, scratch: Path, channel: Array, turns: int) -> None:
    channel.tofile(scratch / "data")
    command = [str(part) for part in (scratch / "timer", scratch / "data", *channel.shape[-2:])]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as timer:

        def go() -> float:
            assert timer.stdin and timer.stdout
            timer.stdin.write(b"\n")
            return float(timer.stdout.readline())

        compare(title, timed(alphacap.capacity, channel), go, turns)


def peak_bytes() -> int:
    status = Path("/proc/self/status").read_text().split()
    return 1024 * int(status[status.index("VmHWM:") + 1])


def report_memory(dtype: str) -> None:
    """Runs in a fresh process, so that the solve finds no memory to reuse."""
    channel = random_channel(LARGE, LARGE).astype(dtype, copy=False)
    alphacap.capacity(np.eye(2))
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = peak_bytes()
    alphacap.capacity(channel)
    print(f"{LARGE}×{LARGE} in {dtype}: the peak grows by {(peak_bytes() - before) / 1e6:.0f} MB; the matrix has {channel.nbytes / 1e6:.0f} MB")


def interrupt_delay(channel: Array, after: float) -> float:
    due = time.perf_counter() + after
    try:
        threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT]).start()
        while True:
            alphacap.capacity(channel)
    except KeyboardInterrupt:
        return time.perf_counter() - due


def main() -> None:
    scratch = Path(sys.argv[1])
    small, stack, large = random_channel(4, 4), random_channel(10**6, 4, 4), random_channel(LARGE, LARGE)
    compare("4×4, against five iterations in NumPy", timed(alphacap.capacity, small, 200), timed(five_iterations, small, 200), 200)
    compare_with_go("a million 4×4, against ComputeFlat", scratch, stack, 11)
    compare_with_go(f"{LARGE}×{LARGE}, against Compute", scratch, large, 21)
    for dtype in "float64", "float32":
        process = multiprocessing.get_context("spawn").Process(target=report_memory, args=[dtype])
        process.start()
        process.join()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    delays = [interrupt_delay(channel, after) for channel in (small, stack, large) for after in np.linspace(0.01, 0.3, 7)]
    print(f"Ctrl-C: at worst {max(delays):.3f} s in {len(delays)} trials")


if __name__ == "__main__":
    main()
