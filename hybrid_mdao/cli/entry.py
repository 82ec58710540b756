"""The process that runs a command: its warnings, its errors and its exit status."""

import io
import logging
import os
import sqlite3
import sys
import warnings

from hybrid_mdao.cli.commands import app
from hybrid_mdao.cli.options import BAD_INPUT, FAILED
from hybrid_mdao.common.errors import InputError, RunError
from hybrid_mdao.common.runtime import configure_own_process


class _WarningPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, because the progress bar swaps the stream.
        print(f"Warning: {record.getMessage()}", file=sys.stderr)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A redirected stream may have a code page that lacks the letters of a case's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    # Each process holds a whole Problem. OpenMDAO would start MPI, and try to split one over all ranks.
    os.environ["OPENMDAO_USE_MPI"] = "0"
    configure_own_process()
    if not os.environ.get("HYBRID_MDAO_DEBUG"):
        # The hook, not a filter: libraries add filters of their own when imported.
        warnings.showwarning = lambda *args, **kwargs: None
        logging.getLogger().addHandler(logging.NullHandler())
    logging.getLogger("hybrid_mdao").handlers = [_WarningPrinter(logging.WARNING)]
    try:
        app(prog_name="hybrid-mdao")
    except MemoryError:
        if os.environ.get("HYBRID_MDAO_DEBUG"):
            raise
        print(
            "Error: there is not enough memory for this case. Use fewer workers, weather years or turbines, "
            "or a longer time step.",
            file=sys.stderr,
        )
        sys.exit(FAILED)
    except (InputError, RunError, OSError, sqlite3.OperationalError) as error:
        if os.environ.get("HYBRID_MDAO_DEBUG"):
            raise
        hint = (
            ""
            if isinstance(error, InputError | RunError)
            else " Check the disk; a run continues with --resume."
        )
        print(f"Error: {error}{hint}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
