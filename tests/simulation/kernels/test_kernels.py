"""Compiled code when its cache is read-only, full or damaged, and with compiling switched off."""

import os
import subprocess
import sys

import pytest
from conftest import on_a_small_disk

PROBE = """
from rpmlib.simulation.kernels.compiled import entry

@entry
def scaled(x):
    return x * 1234567891

print(scaled(2), len(scaled.stats.cache_hits))
"""
DOUBLE = str(2 * 1234567891)


def run(*arguments, **settings):
    command = [sys.executable, "-W", "error::RuntimeWarning", *arguments]
    return subprocess.check_output(command, env=os.environ | settings, text=True).split()


@pytest.fixture
def probe(tmp_path):
    (tmp_path / "probe.py").write_text(PROBE)
    return tmp_path / "probe.py"


@pytest.mark.parametrize("user_cache", ["a folder", "a file"])
def test_the_kernels_are_cached_elsewhere_when_the_install_is_read_only(user_cache, probe):
    """A file in the way stands for a lack of permission, which would not stop root."""
    probe.with_name("__pycache__").touch()
    home = probe.with_name("home")
    home.mkdir() if user_cache == "a folder" else home.touch()
    assert run(probe, HOME=str(home), XDG_CACHE_HOME=str(home), NUMBA_CACHE_DIR="")[0] == DOUBLE
    if sys.platform == "linux":
        assert any(probe.parent.rglob("*.nbi")) == (user_cache == "a folder")


def test_the_cluster_integrals_import_with_nowhere_to_cache():
    code = "import rpmlib.clustering.compute; print('imported')"
    assert run("-c", code, NUMBA_CACHE_LOCATOR_CLASSES="IPythonCacheLocator") == ["imported"]


def wrong_constant(content):
    """The code stays valid, and would multiply by another number."""
    right, wrong = ((1234567891 + n).to_bytes(4, "little") for n in (0, 1))
    assert right in content or os.uname().machine != "x86_64"
    return content.replace(right, wrong)[: None if right in content else 100]


@pytest.mark.parametrize(
    ("ending", "damage"),
    [("nbi", lambda content: b""), ("nbc", lambda content: content[:100]), ("nbc", wrong_constant)],
)
def test_a_damaged_cache_is_replaced(ending, damage, probe):
    cache = {"NUMBA_CACHE_DIR": str(probe.with_name("cache"))}
    run(probe, **cache)
    (path,) = probe.parent.rglob(f"*.{ending}")
    path.write_bytes(damage(path.read_bytes()))
    assert [run(probe, **cache) for _ in range(2)] == [[DOUBLE, "0"], [DOUBLE, "1"]]


def test_a_full_cache_is_named_and_the_code_runs(probe):
    command = ["env", "NUMBA_CACHE_DIR=disk", sys.executable, probe]
    done = on_a_small_disk(probe.parent, command, full=True)
    assert done.stdout.split() == [DOUBLE, "0"]
    assert "cannot cache the compiled code in disk" in done.stderr


INTERPRETED = """
import numpy as np
from rpmlib.clustering import compute
from rpmlib.clustering.virials import virial_parts
from rpmlib.simulation.chain import Chain
from rpmlib.simulation.kernels.ewald import ewald_energy
from rpmlib.simulation.system import System

for system in (
    System.mixture([2, -1, 0], [1, 0.7, 1], [0.02, 0.04, 0.02], 3, 8),
    System.mixture([5, -4], [1, 1], [0.004, 0.005], 10, 9),  # an insertion frees over 709 kT
    System.open([1, -1], [1, 1], 5, 2, -4),
):
    chain = Chain(system, linking_distances=[2])
    tally = chain.new_tally()
    energy = chain.advance(8, tally)[-1, 1]
    now = chain.configuration()
    print(energy, system.bjerrum_length * sum(ewald_energy(now.positions, now.charges, now.box)))
    assert tally.moves[:, 1].sum() > 0
ladder, blocks = compute.sample(compute.ClusterRun(2, 0.1, 2000, 4000, largest=4))
pairs = blocks[0].snapshots[2, :1, :, :2]
assert virial_parts(pairs, pairs, 10, 2, 20, np.random.default_rng(0))[0] > 0
"""


def test_the_kernels_run_as_plain_python_for_a_debugger():
    energies = list(map(float, run("-c", INTERPRETED, NUMBA_DISABLE_JIT="1")))
    assert len(energies) == 6
    assert energies[::2] == pytest.approx(energies[1::2], rel=1e-3, abs=1e-3)
