"""Count a polytope on Slurm workers. The same command resumes; see docs/clusters.md."""

import argparse
import signal
import sys
import tempfile
from pathlib import Path

from dask.utils import parse_bytes
from dask_jobqueue import SLURMCluster
from distributed import Client

import latdist


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument(
        "--checkpoint", type=Path, required=True, help="on a file system that the nodes share"
    )
    parser.add_argument("--interface", required=True, help="the network to listen on, such as ib0")
    parser.add_argument("--queue")
    parser.add_argument("--account")
    parser.add_argument("--jobs", type=int, default=10, help="the most Slurm jobs at a time")
    parser.add_argument("--cores", type=int, default=8, help="for each job")
    parser.add_argument("--memory", default="16GB", help="for each job")
    parser.add_argument("--minutes", type=int, default=60, help="each job's wall time")
    return parser.parse_args()


def main() -> None:
    given = options()
    problem = latdist.read(given.file)
    # Lifetime, stagger and start-up together must fit the wall time, or Slurm kills the worker.
    lifetime, stagger = 48 * given.minutes, 6 * given.minutes
    given.checkpoint.parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(
            prefix=".keys-", dir=given.checkpoint.parent.absolute()
        ) as keys,
        SLURMCluster(
            queue=given.queue,
            account=given.account,
            cores=given.cores,
            processes=1,  # the kernels release the GIL, and one process a job scales smoothly
            memory=given.memory,
            walltime=str(given.minutes),
            interface=given.interface,
            security=True,  # TLS, with keys that only this user can read and only this run uses
            shared_temp_directory=keys,
            scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_extra_args=[
                *("--lifetime", f"{lifetime}s", "--lifetime-stagger", f"{stagger}s"),
                *("--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
            ],
        ) as cluster,
        Client(cluster) as client,
    ):
        cluster.adapt(
            minimum_jobs=given.jobs, maximum_jobs=given.jobs
        )  # replaces those that retire
        client.wait_for_workers(1)  # the plan is fitted to a worker's memory and threads
        table_memory = parse_bytes(given.memory) // 2
        count = latdist.count(
            problem, client=client, checkpoint=given.checkpoint, memory=table_memory
        )
    sys.set_int_max_str_digits(0)
    print(count)


if __name__ == "__main__":
    # Slurm sends SIGTERM before it kills. Unwinding saves the job, cancels the workers' Slurm jobs
    # and removes the keys.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        main()
    except KeyboardInterrupt as interrupt:
        print("latdist:", *getattr(interrupt, "__notes__", ["stopped"]), file=sys.stderr)
        sys.exit(143)
    except latdist.LatdistError as error:
        sys.exit(f"latdist: {error}")
