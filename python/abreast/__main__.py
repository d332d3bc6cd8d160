"""The `abreast` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command, and returns its exit status."""
    # The command handles Ctrl-C and SIGTERM itself once it has something to save.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["abreast", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
