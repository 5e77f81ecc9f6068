"""What every command does about its process: signals, warnings, errors and the exit status."""

import atexit
import contextlib
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Callable, Sequence

from sonorant.apps.streams import report
from sonorant.core.errors import SonorantError, SonorantWarning

Program = Callable[[Sequence[str]], None]

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_MISTAKE = 2
_BY_SIGNAL = 128
_SIGPIPE = 13  # Windows has no such name


def main(program: Program) -> int:
    """Set up the process, and run the command on its command line."""
    # Nothing here gains from threads for linear algebra, and numpy starts sooner without them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so collecting as often as usual only delays the first sound.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Leaving by an exception removes a half-written file.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_BY_SIGNAL + number))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status = run(sys.argv[1:], program)
    if status:
        _discard_unwritable_output()
    gc.freeze()  # every file is closed, so the collections at exit have nothing to do
    return status


def as_whole_process(program: Program) -> int:
    """`main`, for a process that does nothing else. It ends without taking its modules apart, which is slow."""
    status = None

    @atexit.register  # first, so that it runs after every other handler
    def leave() -> None:
        if status == 0:  # then `run` has flushed the output
            os._exit(0)

    status = main(program)
    return status


def run(arguments: Sequence[str], program: Program) -> int:
    """Run one command, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SonorantWarning)
            warnings.showwarning = lambda message, *_: report(f"warning: {message}")
            program(arguments)
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        return _BY_SIGNAL + signal.SIGINT
    except BrokenPipeError:
        return _BY_SIGNAL + _SIGPIPE
    except SonorantError as error:
        report(str(error))
    except OSError as error:
        report(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
    except MemoryError:
        report("there is not enough memory; split the input into parts")
    else:
        return 0
    return _MISTAKE


def _discard_unwritable_output() -> None:
    """Python flushes again as it exits, and would complain of a closed pipe or a full disk a second time."""
    with contextlib.suppress(AttributeError):
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
