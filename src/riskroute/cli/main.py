"""The `riskroute` command: runs a subcommand, and turns its failures into exit codes."""

import gc
import logging
import sys
import warnings

from riskroute.cli.printing.console import tell
from riskroute.cli.printing.streams import outlets
from riskroute.files.inputs import guarding_inputs
from riskroute.runtime.errors import FalseBoundError, InputError, InputWarning


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def run() -> None:
    """The installed command."""
    # Imports make many objects and no garbage; collecting it would be a fifth of the start-up.
    gc.set_threshold(200_000)
    code = main()
    gc.freeze()
    sys.exit(code)


def main(arguments: list[str] | None = None) -> int:
    """Run the command and return its exit code."""
    with outlets() as (out, err), guarding_inputs():
        code = _outcome(arguments)
        out.flush()
        if out.fault:
            tell(f"error: standard output cannot be written: {out.fault}")
    # A warning that was lost is a failure too.
    return 2 if out.fault or err.fault else code


def _outcome(arguments: list[str] | None) -> int:
    logger, notices = logging.getLogger("riskroute"), _Notices()
    logger.addHandler(notices)
    logger.setLevel(logging.INFO)
    try:
        # Imported here, so that Ctrl-C during start-up shows no traceback.
        from riskroute.cli.app import app

        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            app(arguments, prog_name="riskroute")
    except (InputError, FalseBoundError) as error:
        tell(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        tell("error: this job needs more memory than the machine has")
        return 2
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        tell(f"error: {place}{error.strerror or error}")
        return 2
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
    finally:
        logger.removeHandler(notices)
    return 0
