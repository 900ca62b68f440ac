"""Sweeps that are really interrupted, killed, starved of disk, or robbed of a worker."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from conftest import alive, on_a_small_disk, wait_until

import rpmlib
from rpmlib.tools.running import pools

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these tests send POSIX signals")


def flags(source, meeting, out, runs):
    return ["sweep", source, "-p", f"n={runs}", "-p", f"meeting={meeting.folder}", "--out", out]


@pytest.mark.parametrize(
    ("send", "number", "status"),
    [("killpg", "SIGINT", 130), ("kill", "SIGKILL", -9), ("killpg", "SIGKILL", -9)],
)
def test_a_stopped_sweep_leaves_no_process_and_resumes(
    notebook, meeting, start, tmp_path, send, number, status
):
    source, out = notebook(), tmp_path / "runs"
    meeting.hold(2)
    driver = start(
        "rpmlib",
        *flags(source, meeting, out, "1,2,3"),
        "--jobs=1",
        # A shell that runs the tests in the background tells its children to ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    kernel = meeting.wait_for(2)
    family = [child.pid for child in psutil.Process(driver.pid).children(recursive=True)]
    scratch = Path(psutil.Process(kernel).parent().cwd())
    assert kernel in family and scratch.exists()
    with pytest.raises(ValueError, match="another sweep is running"):
        rpmlib.sweep(source, out=out)

    getattr(os, send)(driver.pid, getattr(signal, number))
    assert driver.wait(90) == status
    wait_until(lambda: not any(map(alive, family)) and not scratch.exists())
    assert rpmlib.load_sweep(out).status.tolist() == ["ok", "not run", "not run"]

    meeting.release()
    assert start("rpmlib", *flags(source, meeting, out, "1,2,3")).wait(90) == 0
    assert [len(meeting.kernels(n)) for n in (1, 2, 3)] == [1, 2, 1]
    assert rpmlib.load_sweep(out).square.tolist() == [1, 4, 9]
    assert not list(out.rglob("*.kept-*"))


def test_a_full_disk_stops_the_sweep_and_keeps_what_was_finished(notebook, meeting, tmp_path):
    disk, out = tmp_path / "disk", tmp_path / "copy"
    source = notebook("Path('data').write_bytes(bytes(600_000))")
    command = [sys.executable, "-m", "rpmlib", *flags(source, meeting, disk, "1,2,3"), "--jobs=1"]
    result = on_a_small_disk(tmp_path, command)
    assert result.returncode == 2 and "the disk is full" in result.stderr
    assert rpmlib.load_sweep(out).status.tolist() == ["ok", "not run", "not run"]
    assert not list(out.rglob("*.tmp")) and not alive(meeting.kernels(2)[0])
    summary = rpmlib.sweep(source, {"n": [1, 2, 3], "meeting": str(meeting.folder)}, out=out)
    assert (summary.ok, summary.reused) == (3, 1)


def test_a_cluster_finishes_the_sweep_when_a_worker_is_killed(
    cluster, notebook, meeting, start, tmp_path
):
    (tmp_path / "input.txt").write_text("sent")
    source, out = notebook("record(text=Path('input.txt').read_text())"), tmp_path / "runs"
    meeting.hold(2)
    extra = ("--scheduler", cluster.address, "--include", tmp_path / "input.txt")
    driver = start("rpmlib", *flags(source, meeting, out, "1,2,3,4"), *extra)
    kernel = meeting.wait_for(2)
    source.unlink()  # the workers must need none of the driver's files
    (tmp_path / "input.txt").unlink()
    ancestors = [parent.pid for parent in psutil.Process(kernel).parents()]
    (victim,) = (worker for worker in cluster.workers if worker.pid in ancestors)
    victim.kill()
    wait_until(lambda: not alive(kernel))
    meeting.release()
    assert driver.wait(90) == 0
    frame = rpmlib.load_sweep(out)
    assert frame.square.tolist() == [1, 4, 9, 16] and set(frame.text) == {"sent"}
    assert len(meeting.kernels(2)) == 2 and all((out / path).exists() for path in frame.path)


def test_a_cluster_drops_the_runs_of_a_dead_driver_and_a_driver_notices_a_dead_scheduler(
    cluster, notebook, meeting, start, tmp_path
):
    source, out = notebook(), tmp_path / "runs"
    meeting.hold(1, 2)
    driver = start("rpmlib", *flags(source, meeting, out, 1), "--scheduler", cluster.address)
    kernel = meeting.wait_for(1)
    driver.kill()
    wait_until(lambda: not alive(kernel))

    command = (*flags(source, meeting, out, 2), "--scheduler", cluster.address)
    driver = start("rpmlib", *command, stderr=subprocess.PIPE, text=True)
    meeting.wait_for(2)
    cluster.client.close()
    cluster.scheduler.kill()
    assert "lost the Dask scheduler" in driver.communicate(timeout=90)[1]
    assert driver.returncode == 2


def test_a_cluster_answers_a_table_but_not_with_another_library(cluster, tmp_path):
    table = tmp_path / "states.csv"
    table.write_text("rho*,T*\n" + "".join(f"0.0{n},0.6\n" for n in range(1, 10)))
    rpmlib.calc_table(table, tmp_path / "here.csv", jobs=1)
    rpmlib.calc_table(table, tmp_path / "there.csv", scheduler=cluster.address)
    assert (tmp_path / "there.csv").read_text() == (tmp_path / "here.csv").read_text()

    cluster.client.run(
        exec, "from rpmlib.tools.running import pools; pools.library_identity()['sha256'] = ''", {}
    )
    with pytest.raises(OSError, match="install the same rpmlib"):
        rpmlib.calc_table(table, tmp_path / "mixed.csv", scheduler=cluster.address)
    assert not (tmp_path / "mixed.csv").exists()


def test_unfit_machines_are_refused_and_a_cluster_with_no_worker_left_is_given_up(
    cluster, notebook, meeting, tmp_path, monkeypatch, capsys
):
    def sweep():
        given = {"meeting": str(meeting.folder)}
        rpmlib.sweep(notebook(), given, out=tmp_path / "runs", scheduler=cluster.address)

    with pools.cluster(cluster.address, None) as pool:
        bare = cluster.add_worker("bare")
        cluster.client.wait_for_workers(3, timeout=90)
        with pytest.raises(OSError, match="worker at tcp.* cannot import rpmlib.*No module"):
            sweep()
        assert not meeting.kernels(1)

        for worker in cluster.workers:
            worker.kill()
        # A task that reaches the newcomer before any check does fails, and the worker lives.
        assert isinstance(pool.executor.submit(abs, -1).exception(90), ModuleNotFoundError)
        assert bare.poll() is None
    bare.kill()

    last = cluster.add_worker("a")
    monkeypatch.setenv("RPMLIB_WORKER_WAIT", "0")
    wait_until(lambda: last.pid in cluster.client.run(os.getpid, on_error="ignore").values())
    with pytest.raises(pools.WorkerLostError, match="every worker has left"):
        with pools.cluster(cluster.address, None) as pool:
            last.kill()
            list(pool.map(abs, [-1]))
    assert "waiting for workers" in capsys.readouterr().err

    cluster.client.run_on_scheduler(exec, "import distributed; distributed.__version__ = '1.0'", {})
    with pytest.raises(OSError, match="the scheduler at tcp.* has Dask 1.0"):
        sweep()


def test_a_killed_process_of_a_pool_is_a_clear_error():
    with pytest.raises(pools.WorkerLostError, match="was killed"), pools.processes(1) as pool:
        for _, future in pool.map(signal.raise_signal, [signal.SIGKILL]):
            future.result()


def test_a_file_system_without_locks_still_keeps_two_sweeps_apart(
    notebook, meeting, start, tmp_path, monkeypatch
):
    (tmp_path / "lockless.py").write_text(
        "import errno, fcntl, sys\n"
        "def flock(*arguments): raise OSError(errno.ENOLCK, 'No locks available')\n"
        "fcntl.flock = flock\n"
        "from rpmlib.tools.cli import main\n"
        "sys.exit(main())\n"
    )

    def flock(*arguments):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", flock)
    source, out = notebook(), tmp_path / "runs"
    meeting.hold(1)
    driver = start("lockless", *flags(source, meeting, out, 1), cwd=tmp_path)
    meeting.wait_for(1)
    with pytest.raises(ValueError, match="another sweep is running"):
        rpmlib.sweep(source, out=out)
    driver.kill()
    driver.wait()
    assert rpmlib.sweep(source, out=out).ok == 1
    assert not list(out.glob(".rpmlib.running*"))

    (out / ".rpmlib.running-0").write_text(json.dumps(["another-node", 1, 0]))
    with pytest.raises(ValueError, match="began on another-node; if it has ended, delete"):
        rpmlib.sweep(source, out=out)


@pytest.mark.parametrize(
    ("arguments", "unbuffered"),
    [
        ("--help", ""),
        ("calc --rho-star 0.1 --t-star 1", ""),
        ("copy mine", "1"),
        ("reproduce 1 --out .", ""),
    ],
)
def test_a_reader_that_leaves_ends_the_command_in_silence(start, tmp_path, arguments, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    settings = {"cwd": tmp_path, "env": os.environ | {"PYTHONUNBUFFERED": unbuffered}}
    command = start("rpmlib", *arguments.split(), stdout=writer, stderr=subprocess.PIPE, **settings)
    os.close(writer)
    assert command.communicate(timeout=90)[1] == b"" and command.returncode == 141
