"""The command: `scpwiki`, or `python -m scp_corpus`."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # The command installs its own handler. Python's would not run until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["scpwiki", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
