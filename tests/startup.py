"""What each process of a test run does first: pytest loads this before any other plugin, and so does each kernel."""

import gc
import os
import sys

# nbval imports jsonschema, which would spend seconds on this optional grammar of addresses. No notebook needs it.
sys.modules["rfc3987_syntax"] = None

# Imports and algebra make many objects that stay in use, so looking for garbage often is wasted work.
gc.set_threshold(1_000_000)

os.environ.setdefault("PYTHONSTARTUP", __file__)  # IPython runs this file before a notebook's first cell
