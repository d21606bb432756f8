"""The command line: options in, words out, and no mathematics."""

import contextlib
import gc
import io
import logging
import os
import signal
import sys
from types import FrameType
from typing import NoReturn

import click

from latdist.cli import output
from latdist.cli.commands import latdist
from latdist.errors import LatdistError
from latdist.support.processes import use_one_thread

_SIGNAL_BASE = 128
# Large inputs are millions of small tuples with no cycle among them, so collect seldom; but then
# thoroughly, as Dask's cycles would otherwise pile up.
_GC_THRESHOLDS = (50_000, 1, 1)


class _Terminated(KeyboardInterrupt):
    """A signal that asks us to stop as Ctrl-C does."""


def _terminate(number: int, _: FrameType | None) -> None:
    raise _Terminated(number)


def main() -> NoReturn:
    use_one_thread()
    gc.set_threshold(*_GC_THRESHOLDS)
    output.show_notes()
    logging.getLogger("distributed").disabled = True
    signal.signal(signal.SIGTERM, _terminate)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, _terminate)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = _run()
    with contextlib.suppress(OSError, AttributeError):
        sys.stderr.flush()
    # Everything is saved and closed. An orderly exit would wait for a chunk that is still running.
    os._exit(status)


def _run() -> int:
    try:
        with latdist.make_context("latdist", sys.argv[1:]) as context:
            status = latdist.invoke(context)
        sys.stdout.flush()
        return status or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as usage:
        usage.show()
        return usage.exit_code
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "latdist"
        output.say(f"{error.format_message()} (see {command} --help)")
        return 2
    except LatdistError as error:
        output.say(str(error))
        return output.exit_status(error)
    except KeyboardInterrupt as interrupt:
        output.say(" ".join(getattr(interrupt, "__notes__", ["stopped"])))
        return _SIGNAL_BASE + (
            interrupt.args[0] if isinstance(interrupt, _Terminated) else signal.SIGINT
        )
    except MemoryError:
        output.say("out of memory")
        return 1
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            output.say(str(error))
        return 1
    except Exception as error:
        output.say(output.apology(error))
        return 1
