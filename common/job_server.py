"""A process that imports the libraries once, and forks a copy of itself for each job of a local run.

Importing takes longer than most jobs do. The server calls the ``prepare()`` of one module once, and a job is the
``main(arguments)`` of any. Each job still has a process, a folder and an environment of its own.
"""

import gc
import json
import os
import select
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn

from . import job_client

Job = Callable[[list[str]], None]
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}
"""Snakemake sets these for each job, but they are read on import. A process with threads could not fork safely."""


def command(module: str) -> str:
    """The shell command of a job, less its arguments."""
    return shlex.join([sys.executable, "-I", "-S", job_client.__file__, module])


@contextmanager
def serving(module: str | None) -> Iterator[dict[str, str]]:
    """Yield the environment in which `command` finds a server. It is empty where there can be none."""
    with tempfile.TemporaryDirectory() as private, socket.socket(socket.AF_UNIX) as listener:
        address = os.path.join(private, "jobs")
        if module is None or sys.platform != "linux" or not _listens(listener, address):
            yield {}
            return
        start = [sys.executable, "-P", "-m", __name__, module, str(listener.fileno())]
        silent = subprocess.DEVNULL  # If it fails, so do the jobs when they start by themselves, and they say why.
        with subprocess.Popen(
            start, stdin=subprocess.PIPE, stderr=silent, pass_fds=[listener.fileno()], env=os.environ | ONE_THREAD
        ) as server:
            listener.close()
            try:
                yield {job_client.ADDRESS: address}
            finally:
                server.kill()


def run_to_its_end(job: Job, arguments: list[str]) -> NoReturn:
    """Tearing the libraries down takes as long as a small job, so the process ends without it."""
    code = 1
    try:
        job(arguments)
        code = 0
    except SystemExit as stop:
        print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)


def _listens(listener: socket.socket, address: str) -> bool:
    try:
        listener.bind(address)
        listener.listen(socket.SOMAXCONN)
    except OSError:  # Such as a temporary folder whose path is too long for a socket.
        return False
    return True


def _serve(listener: socket.socket) -> None:
    """Until standard input closes, which it does however the run ends."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                listener.close()
                try:
                    _supervise(connection)
                finally:
                    os._exit(0)


def _supervise(connection: socket.socket) -> None:
    """Start the job, tell the client how it ended, and stop it if the client goes first."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    streams = socket.recv_fds(connection, 1, len(job_client.STREAMS))[1]
    with connection.makefile("rb") as request:
        (module, *arguments), folder, environment = json.loads(request.readline())
    for theirs, ours in zip(streams, job_client.STREAMS, strict=True):
        os.dup2(theirs, ours)
        os.close(theirs)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    connection.sendall(b"started\n")
    if (pid := os.fork()) == 0:
        connection.close()
        run_to_its_end(lambda arguments: import_module(module).main(arguments), arguments)

    def stop_with_the_client() -> None:
        with suppress(OSError):
            connection.recv(1)
        if not ended.is_set():
            os.kill(pid, signal.SIGKILL)

    ended = threading.Event()
    threading.Thread(target=stop_with_the_client).start()
    code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    ended.set()
    connection.sendall(b"%d\n" % code)


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Collecting during imports is a fifth of their time.
    import_module(sys.argv[1]).prepare()
    gc.freeze()  # A collection in a job would touch, and so copy, all the memory that it shares.
    _serve(socket.socket(fileno=int(sys.argv[2])))
