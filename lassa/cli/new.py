"""`lassa new`: a starter file that passes."""

import shlex
from argparse import Namespace
from importlib.resources import files
from pathlib import Path

from lassa.cli.output import say
from lassa.errors import InputError


def run(options: Namespace) -> int:
    path, starter = Path(options.file), files(__package__).joinpath("starter.toml").read_bytes()
    created = False
    try:
        with path.open("xb") as file:
            created = True
            file.write(starter)
    except FileExistsError:
        raise InputError(f"{path}: this exists already, and is left as it is; choose another name") from None
    except OSError as error:
        if created:
            path.unlink()
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    say([f"Wrote {path}. Put in your own model and claims, then run: lassa check {shlex.quote(str(path))}"])
    return 0
