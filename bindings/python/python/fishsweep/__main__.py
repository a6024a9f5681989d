"""The `fishsweep` command, which is also `python -m fishsweep`."""

import signal
import sys

from . import _native


def main() -> int:
    # The command deals with Ctrl-C itself, and Python's handler would add a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv)


def _installed_script() -> str:
    from importlib.metadata import files

    paths = (file for file in files("fishsweep") or [] if file.stem == "fishsweep")
    return next((str(path.locate()) for path in paths), sys.argv[0])


if __name__ == "__main__":
    # `submit` writes the first argument into its job scripts, so it must be a program.
    sys.argv[0] = _installed_script()
    sys.exit(main())
