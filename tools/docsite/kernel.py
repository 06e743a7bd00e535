"""Run a notebook in a fresh Jupyter kernel.

On Linux each kernel is forked from a process that has imported the heavy libraries and nothing
of agingkit, because those imports take longer than most notebooks do.
"""

import multiprocessing
import os
import re
import secrets
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.connect import write_connection_file

from docsite.sources import PageError

Json = dict[str, Any]
Run = Callable[[str], Iterator[Json]]

LIBRARIES = ["numpy", "scipy.stats", "matplotlib.pyplot", "numba"]
SKIPPED = re.compile(r"^#\s*\|\s*eval:\s*false", re.MULTILINE)
ANSI = re.compile(r"\x1b\[[0-9;]*m")

if sys.platform == "linux":
    PROCESSES = multiprocessing.get_context("forkserver")
else:
    PROCESSES = multiprocessing.get_context("spawn")


def preload(libraries: list[str]) -> None:
    """Import `libraries` once for all kernels. Call this before the first one starts."""
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # a warning about breakpoints
    os.environ["AGINGKIT_PROGRESS"] = "0"
    PROCESSES.set_forkserver_preload(["ipykernel.kernelapp", "ipykernel.debugger", *libraries])


def execute(notebook: Json, folder: Path, limit: float) -> None:
    """Fill in the outputs of `notebook`, running it in `folder` for at most `limit` seconds."""
    with _kernel(folder, limit) as run:
        for number, cell in enumerate(notebook["cells"], start=1):
            source = "".join(cell["source"])
            if cell["cell_type"] != "code" or SKIPPED.search(source):
                continue
            try:
                cell["outputs"] = _outputs(run(source))
            except PageError as error:
                raise PageError(f"cell {number} {error}") from None


def _outputs(messages: Iterator[Json]) -> list[Json]:
    """What a cell shows outside widgets. An error counts even if a widget swallows it."""
    outputs: list[Json] = []
    in_widget = False
    for message in messages:
        kind, content = message["msg_type"], message["content"]
        if kind == "error":
            raise PageError("failed:\n" + ANSI.sub("", "\n".join(content["traceback"])))
        if kind == "comm_msg" and "msg_id" in content["data"].get("state", {}):
            in_widget = bool(content["data"]["state"]["msg_id"])
        elif in_widget:
            continue
        elif kind == "clear_output":
            outputs.clear()
        elif kind == "stream" and outputs and outputs[-1].get("name") == content["name"]:
            outputs[-1]["text"] += content["text"].splitlines(keepends=True)
        elif kind == "stream":
            lines = content["text"].splitlines(keepends=True)
            outputs.append({"output_type": kind, "name": content["name"], "text": lines})
        elif kind in ("display_data", "execute_result"):
            shown = {key: content[key] for key in ("data", "metadata")}
            outputs.append({"output_type": "display_data", **shown})
    return outputs


@contextmanager
def _kernel(folder: Path, limit: float) -> Iterator[Run]:
    """Start a kernel, and give a function that runs code there and yields its messages."""

    def run(source: str) -> Iterator[Json]:
        request = client.execute(source, allow_stdin=False)
        while time.monotonic() < deadline:
            try:
                message = client.get_iopub_msg(timeout=0.2)
            except Empty:
                if not process.is_alive():
                    raise PageError("killed the kernel") from None
                continue
            if message["parent_header"].get("msg_id") == request:
                if message["content"].get("execution_state") == "idle":
                    return
                yield message
        raise PageError(f"was still running at the notebook's limit of {limit:g} s")

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        connection, _ = write_connection_file(
            f"{scratch}/kernel.json",
            transport="ipc",
            ip=f"{scratch}/socket",
            key=secrets.token_hex().encode(),
        )
        client = BlockingKernelClient(connection_file=connection)
        client.load_connection_file()
        process = PROCESSES.Process(target=_serve, args=(connection, folder))
        process.start()
        try:
            client.start_channels(stdin=False, hb=False)
            client.wait_for_ready(timeout=60)
            deadline = time.monotonic() + limit
            yield run
            client.shutdown()
            process.join(timeout=5)
        finally:
            client.stop_channels()
            if process.pid is not None:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGTERM)  # workers that the notebook left
            process.kill()
            process.join()


def _serve(connection: str, folder: Path) -> None:
    """Become a kernel like the one that JupyterLab starts, without the user's IPython profile."""
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.chdir(folder)
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    os.environ["IPYTHONDIR"] = str(Path(connection).parent)
    multiprocessing.set_start_method(None, force=True)
    with Path(os.devnull).open("w") as nowhere:  # the kernel echoes to its terminal
        os.dup2(nowhere.fileno(), 1)
        os.dup2(nowhere.fileno(), 2)
    IPKernelApp.launch_instance(["-f", connection, "--HistoryManager.enabled=False"])
