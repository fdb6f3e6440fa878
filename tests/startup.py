"""A plugin that pytest loads before any other, in each of its processes."""

import gc
import sys

# nbval imports jsonschema, which would spend seconds on this optional grammar of addresses. No notebook needs it.
sys.modules["rfc3987_syntax"] = None
# Collection and algebra make many objects that stay in use, so looking for garbage often is wasted work.
gc.set_threshold(200_000)
