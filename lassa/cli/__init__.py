"""The `lassa` command. A subcommand's module loads only once it is chosen, so `--help` does not wait for sympy."""

import atexit
import gc
import os
import warnings
from collections.abc import Sequence
from importlib import import_module

from lassa.cli.arguments import parser
from lassa.cli.output import tell
from lassa.errors import InputError, NotApplicable, OverBudget
from lassa.memory import collecting_seldom


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 0 if all is as expected, 1 if not, 2 if the input cannot be used."""
    options = parser().parse_args(argv)
    if argv is None:  # the process is ours, and need not end by looking for garbage in all of sympy
        atexit.register(gc.freeze)
    os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")  # its default of 1,000 forgets formulas that come again
    try:
        with collecting_seldom(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: tell(f"warning: {message}")
            return int(import_module(f"lassa.cli.{options.command}").run(options))
    except KeyboardInterrupt:
        tell("interrupted")
        return 130
    except (InputError, NotApplicable, OverBudget) as error:
        place = getattr(options, "paper", "")
        tell(f"error: {error}" if str(error).startswith(place) else f"error: {place}: {error}")
    except MemoryError:
        tell("error: the computer has run out of memory")
    except Exception as error:  # a traceback would end with status 1, which a script takes for a verdict
        if os.environ.get("LASSA_DEBUG"):
            raise
        tell(f"internal error: {type(error).__name__}: {error}. Set LASSA_DEBUG=1 to see where.")
    return 2
