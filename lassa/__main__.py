"""`python -m lassa` is the `lassa` command."""

import sys

from lassa.cli import main

if __name__ == "__main__":
    sys.exit(main())
