"""How `make test` shares its work between processes."""

import gc

import pytest

# These files judge the same four papers. In one process, each verdict is computed once.
SHARE_LEDGERS = {"test_ledgers.py", "test_witnesses.py", "test_mutations.py"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays in one process, as a notebook's cells must. The longest, which builds the book, starts first."""
    items.sort(key=lambda item: item.path.name != "test_site.py")
    for item in items:
        group = "ledgers" if item.path.name in SHARE_LEDGERS else item.path.name
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_sessionfinish():
    """Or each process would end by searching all that sympy remembers for garbage, several times over."""
    gc.freeze()
