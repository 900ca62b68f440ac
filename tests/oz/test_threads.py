"""BLAS is on one thread during a solve, and as it was afterwards, whatever threads call it."""

import os
import subprocess
import sys

SCRIPT = """
import threading
from concurrent.futures import ThreadPoolExecutor
from threadpoolctl import threadpool_info, threadpool_limits
import rpmlib
from rpmlib.oz.threads import single_threaded

def counts():
    return {lib["num_threads"] for lib in threadpool_info() if lib["user_api"] == "blas"}

before, second_began, first_began = counts(), threading.Event(), threading.Event()

def first():
    with single_threaded():
        first_began.set()
        second_began.wait()

def second(other):
    first_began.wait()
    with single_threaded():
        second_began.set()
        other.result()
        return counts()

with ThreadPoolExecutor(4) as pool:  # its threads stay alive, and so could keep control of BLAS
    assert pool.submit(second, pool.submit(first)).result() <= {1}
    assert counts() == before
    list(pool.map(rpmlib.solve_hnc, [0.01, 0.1, 0.2, 0.3] * 3, [0.3] * 12))
    assert counts() == before
    with threadpool_limits(1):  # the user's own limit still works, and outlasts a solve
        rpmlib.solve_hnc(0.1, 0.3)
        assert counts() <= {1}
    assert counts() == before
"""


def test_solves_that_overlap_on_a_pool_leave_blas_as_it_was():
    settings = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", SCRIPT], env=settings, check=True, timeout=90)
