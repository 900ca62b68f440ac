"""Execute chapters through papermill, and publish the notebooks and figures that they make."""

from __future__ import annotations

import copy
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from rpmlib import chapters
from rpmlib.chapters import ChapterError
from rpmlib.files import write_atomically

_COLOR_CODES = re.compile(r"\x1b\[[0-9;]*m")


def _say(message: str) -> None:
    print(message + "\n", end="", flush=True)


def _environment(scratch: Path) -> dict[str, str]:
    """Settings for a kernel on this interpreter, whatever kernels the user has registered."""
    kernel = {
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3",
        "language": "python",
    }
    write_atomically(scratch / "kernels/python3/kernel.json", json.dumps(kernel).encode())
    return os.environ | {
        "JUPYTER_PATH": str(scratch),
        "IPYTHONDIR": str(scratch / "ipython"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        # The chapters share the cores, and one thread always sums in the same order.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
    }


def _execute(scratch: Path) -> None:
    """The worker process: run `in.ipynb` to `out.ipynb`, with the figures beside them."""
    import papermill
    from traitlets.config import Config

    # Kernels that start together can pick the same TCP port. Private socket files cannot clash.
    sockets = {"transport": "ipc", "ip": str(scratch / "k")} if os.name == "posix" else {}
    papermill.execute_notebook(
        scratch / "in.ipynb",
        scratch / "out.ipynb",
        parameters={"figure_dir": str(scratch / "figures")},
        kernel_name="python3",
        language="python",
        progress_bar=False,
        start_timeout=180,
        config=Config(KernelManager=sockets),
    )


def _failure(executed: Path, log: str) -> str:
    """Which cell failed, counting every cell of the source from 1, and why."""
    cells = chapters.read(executed).cells if executed.exists() else []
    added = {"injected-parameters", "papermill-error-cell-tag"}
    own = (cell for cell in cells if not added.intersection(cell.metadata.get("tags", [])))
    last_line = log.strip().rpartition("\n")[2]
    reason = f"papermill stopped: {last_line}"
    for number, cell in enumerate(own, 1):
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                traceback = _COLOR_CODES.sub("", "\n".join(output.traceback))
                return f"cell {number} raised {output.ename}: {output.evalue}\n{traceback}"
        # When the kernel dies papermill marks every cell completed: blame the last one started.
        if cell.metadata.get("papermill", {}).get("start_time"):
            reason = f"cell {number} did not finish: {last_line}\n{cell.source}"
    return reason


def _protect_edits(source: Path, notebook: NotebookNode, target: Path) -> None:
    if chapters.has_own_edits(target, notebook):
        raise ChapterError(
            f"{target} has edits that {source.name} lacks. Copy them to {source}, "
            "or discard them with `rpmlib reproduce --force`"
        )


def _run(source: Path, out: Path, force: bool) -> float:
    """Run one chapter, writing to `out` only if all of it succeeds. Returns the seconds taken."""
    start = time.monotonic()
    notebook = chapters.read(source)
    target = out / "notebooks" / f"{source.stem}.ipynb"
    if not any("parameters" in tags for _, _, tags in chapters.inputs(notebook)):
        raise ChapterError("no cell is tagged `parameters`")
    if not force:
        _protect_edits(source, notebook, target)
    _say(f"      {source.stem} started")
    with tempfile.TemporaryDirectory(prefix="rpm") as folder:
        scratch = Path(folder)
        nbformat.write(copy.deepcopy(notebook), scratch / "in.ipynb")
        worker = subprocess.run(
            [sys.executable, "-m", "rpmlib.reproduce", folder],
            cwd=source.parent,
            env=_environment(scratch),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if worker.returncode == -signal.SIGINT:
            raise KeyboardInterrupt
        if worker.returncode:
            raise ChapterError(_failure(scratch / "out.ipynb", worker.stderr))
        paired = target.parent.resolve() == source.parent.resolve()
        result = chapters.with_outputs(notebook, chapters.read(scratch / "out.ipynb"), paired)
        if not force:  # Again: the notebook may have been saved while the chapter ran.
            _protect_edits(source, notebook, target)
        for figure in sorted(scratch.glob("figures/*")):
            write_atomically(out / "figures" / figure.name, figure.read_bytes())
    if force or not chapters.differs_only_in_timings(target, result):
        write_atomically(target, (nbformat.writes(result) + "\n").encode())
    if paired:  # JupyterLab refuses to open a pair whose .ipynb is newer than its source.
        source.touch()
    return time.monotonic() - start


def reproduce(
    sources: Sequence[Path], out: Path, jobs: int | None = None, force: bool = False
) -> list[str]:
    """Run `sources` into `out`/notebooks and `out`/figures. Returns the names that failed.

    An .ipynb with edits that its source lacks is a failure, unless `force` discards them.
    """
    for folder in ("notebooks", "figures"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    failed = []
    pool = ThreadPoolExecutor(jobs or max(2, os.cpu_count() or 1))
    try:
        runs = {pool.submit(_run, source, out, force): source.stem for source in sources}
        for done, run in enumerate(as_completed(runs), 1):
            label = f"[{done}/{len(runs)}] {runs[run]}"
            try:
                _say(f"{label} finished in {run.result():.0f} s")
            except (ChapterError, OSError) as error:
                failed.append(runs[run])
                print(f"{label} failed: {error}", file=sys.stderr, flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    if failed:
        print(f"Failed: {', '.join(sorted(failed))}", file=sys.stderr)
    else:
        _say(f"Wrote {out / 'notebooks'} and {out / 'figures'}")
    return sorted(failed)


if __name__ == "__main__":
    _execute(Path(sys.argv[1]))
