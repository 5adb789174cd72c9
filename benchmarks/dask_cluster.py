"""A real Dask scheduler and its workers, started as a user would, on the loopback interface. Tests use it too."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from distributed import Client

_ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Running(NamedTuple):
    address: str
    scheduler: subprocess.Popen[bytes]
    workers: dict[str, subprocess.Popen[bytes]]


@contextmanager
def dask_cluster(names: Sequence[str], folder: Path) -> Iterator[Running]:
    """A worker with one thread for each name. They run in the folder, which must be empty."""
    with ExitStack() as stack:

        def start(*words: str) -> subprocess.Popen[bytes]:
            command, quiet = [sys.executable, "-m", "dask", *words, *_ON_LOOPBACK], subprocess.DEVNULL
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = _address(folder / "scheduler.json", scheduler)
        plain = ("--no-nanny", "--nthreads", "1", "--local-directory", ".")
        workers = {name: start("worker", address, "--name", name, *plain) for name in names}
        with Client(address, set_as_default=False) as client:
            if names:
                client.wait_for_workers(len(names), timeout=120)
        yield Running(address, scheduler, workers)


def _address(file: Path, scheduler: subprocess.Popen[bytes]) -> str:
    while scheduler.poll() is None:
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return str(json.loads(file.read_text())["address"])
        time.sleep(0.05)
    raise RuntimeError("dask scheduler ended at its start")
