"""Threads, Ctrl-C, fork, spawn and memory."""

import multiprocessing
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from support import BSC, Z, Z_CAPACITY, Case, bsc_capacity, random_channel, run_python

import alphacap

on_linux = unittest.skipUnless(sys.platform == "linux", "needs signals, fork and /proc")

MEMORY = """
        def megabytes(name):
            with open("/proc/self/status") as status:
                return next(int(line.split()[1]) for line in status if line.startswith(name)) / 1000
"""


class Threads(Case):
    def test_many_solve_at_once(self):
        channels = [random_channel(size, size + 1) for size in (2, 4, 30, 70, 120)] * 8
        with ThreadPoolExecutor(8) as pool:
            results = list(pool.map(alphacap.capacity, channels))
        for channel, result in zip(channels, results):
            np.testing.assert_array_equal(result.input, alphacap.capacity(channel).input)

    def test_others_run_during_a_call_and_it_does_not_delay_the_exit(self):
        # With so long an interval, the main thread gets the GIL back only if the call lets go of it.
        self.assertEqual("converged", run_python("""
            import sys, threading, time, alphacap, support
            endless = dict(algorithm="s1", tol=1e-300, max_iter=10**12)
            channel = support.slow_channel(300)
            alphacap.capacity(support.Z)
            sys.setswitchinterval(1000)
            solving = threading.Thread(target=alphacap.capacity, args=[channel], kwargs=endless, daemon=True)
            solving.start()
            time.sleep(0.1)
            print(solving.is_alive() and alphacap.capacity(support.Z).status)
        """))


@on_linux
class Interrupts(Case):
    def test_ctrl_c_ends_an_endless_call_and_its_work(self):
        self.assertEqual("interrupted " * 3 + "converged", run_python("""
            import os, signal, threading, time, alphacap, numpy, support
            signal.signal(signal.SIGINT, signal.default_int_handler)
            alphacap.capacity(support.Z)
            for channel in support.slow_channel(40), support.slow_channel(300), numpy.stack([support.slow_channel(40)] * 9):
                try:
                    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
                    alphacap.capacity(channel, algorithm="s1", tol=1e-300, max_iter=10**12)
                except KeyboardInterrupt:
                    print("interrupted", end=" ")
            while alphacap._call._lent:
                time.sleep(0.01)
            print(alphacap.capacity(support.Z).status)
        """))


class Processes(Case):
    def test_spawn(self):
        alphacap.capacity(Z)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            first, second = pool.map_async(alphacap.capacity, [Z, BSC]).get(120)
        self.encloses(first, Z_CAPACITY)
        self.encloses(second, bsc_capacity(0.1))

    @on_linux
    def test_a_fork_works_before_the_first_call_and_raises_after(self):
        before, after, parent = run_python("""
            import multiprocessing, warnings, alphacap, support
            warnings.simplefilter("ignore", DeprecationWarning)  # of forking with threads
            fork = multiprocessing.get_context("fork")
            with fork.Pool(1) as early:
                alphacap.capacity(support.Z)
                print(early.apply(alphacap.capacity, [support.Z]).status)
            with fork.Pool(1) as late:
                try:
                    late.apply(alphacap.capacity, [support.Z])
                except RuntimeError as error:
                    print(error)
            print(alphacap.capacity(support.Z).status)
        """).splitlines()
        self.assertEqual((before, parent), ("converged", "converged"))
        self.assertIn("spawn", after)


@on_linux
class Memory(Case):
    def test_100000_calls_leak_nothing(self):
        blocks, grown = map(float, run_python(MEMORY + """
        import gc, sys, alphacap, support
        small, wide = support.random_channel(4, 4), support.random_channel(2, 2100)

        def calls(count):
            for _ in range(count // 100):
                for _ in range(98):
                    alphacap.capacity(small)
                alphacap.capacity(wide, tol=0.1)  # on another thread, and with a long reply
                try:
                    alphacap.capacity(small, alpha=-1)
                except ValueError:
                    pass
            gc.collect()
            return sys.getallocatedblocks(), megabytes("VmRSS")

        before, after = calls(10_000), calls(100_000)
        print(after[0] - before[0], after[1] - before[1])
        """).split())
        self.assertLess(blocks, 100)
        # Go's heap swings by a few megabytes. Keeping each request or reply would add 50 or more.
        self.assertLess(grown, 10)

    def test_a_large_matrix_is_not_copied(self):
        for dtype in "float64", "float32":
            share = float(run_python(MEMORY + f"""
        import alphacap, numpy, support
        channel = numpy.full((2000, 4000), 1 / 4000, "{dtype}")
        alphacap.capacity(support.Z)
        before = megabytes("VmRSS")
        alphacap.information(channel)
        print((megabytes("VmHWM") - before) * 1e6 / channel.nbytes)
            """))
            self.assertLess(share, 0.5, dtype)

    def test_limits_raise_memory_error(self):
        self.assertEqual("address space\ntoo large for memory\nconverged", run_python(MEMORY + """
        import os, re, resource, alphacap, numpy, support
        os.environ["GOMAXPROCS"] = "2"  # each thread takes address space

        def solve_with(spare_megabytes, channel, **options):
            limits = resource.getrlimit(resource.RLIMIT_AS)
            resource.setrlimit(resource.RLIMIT_AS, (int(megabytes("VmSize") + spare_megabytes) * 1024_000, limits[1]))
            try:
                print(alphacap.capacity(channel, **options).status)
            except MemoryError as error:
                print(re.search("address space|too large for memory", str(error))[0])
            resource.setrlimit(resource.RLIMIT_AS, limits)

        solve_with(300, support.Z)
        alphacap.capacity(support.Z)
        solve_with(500, numpy.eye(5000), literal=True)
        solve_with(500, support.Z)
        """))
