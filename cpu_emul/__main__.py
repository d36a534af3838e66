"""`python -m cpu_emul`: what the bench starts for each node, without the bench's own imports."""

import argparse
import os
from pathlib import Path

from cpu_emul.runner.disk import FULL_DISK_STATUS, is_disk_full
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.process import run_node
from net.topology import ANY_NODE
from net.transports.endpoints import SocketFolder
from net.transports.networks import Networks


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m cpu_emul", description="Runs one node.")
    parser.add_argument("name", choices=ANY_NODE, metavar="NAME")
    parser.add_argument("--build", type=Path, required=True, help="the built project")
    parser.add_argument("--logs", type=Path, required=True, help="the folder for its log")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--sockets", type=Path, help="the run's socket folder")
    where.add_argument("--network", type=Networks, help="how the run's addresses begin")
    parser.add_argument("--realtime", action="store_true", help="run on the host's clock")
    parser.add_argument("--parent", type=int, help="end when this process does")
    arguments = parser.parse_args()
    run_node(
        arguments.name,
        Folders(arguments.build, arguments.logs),
        arguments.network or SocketFolder(arguments.sockets),
        realtime=arguments.realtime,
        parent_pid=arguments.parent,
    )


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        if not is_disk_full(error):
            raise
        # An orderly exit would try to flush the log again.
        os._exit(FULL_DISK_STATUS)
