"""What Snakemake starts for a job: ``python -I -S job_client.py MODULE ARGUMENTS``.

It hands the job to the run's `job_server` and ends as the job does. Where no server answers, as on a cluster, it
becomes ``python -m MODULE`` itself. It must start in no time, so it imports nothing of the package.
"""

import json
import os
import socket
import sys

ADDRESS = "PHASEBENCH_JOB_SERVER"
STREAMS = [0, 1, 2]


def served(arguments: list[str]) -> int | None:
    """The job's exit code, which is negative after a signal, or None if it was not started."""
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as answers:
        try:
            connection.connect(os.environ[ADDRESS])
            socket.send_fds(connection, [b"."], STREAMS)
            connection.sendall(json.dumps([arguments, os.getcwd(), dict(os.environ)]).encode() + b"\n")
            if not answers.readline():
                return None
        except (KeyError, OSError):
            return None
        return int(answers.readline() or 1)


if __name__ == "__main__":
    code = served(sys.argv[1:])
    if code is None:
        os.execv(sys.executable, [sys.executable, "-P", "-m", *sys.argv[1:]])
    hint = " That is how the system ends a job that takes too much memory." if code == -9 else ""
    sys.exit(f"Killed by signal {-code}.{hint}" if code < 0 else code)
