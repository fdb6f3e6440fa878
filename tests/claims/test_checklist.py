"""Each line of the checklist names a kind of claim that does catch the mistake it links to."""

import re
from pathlib import Path

from lassa import load

PAGE = (Path(__file__).parents[2] / "book" / "checklist.md").read_text(encoding="utf-8")


def test_each_kind_fails_in_the_linked_section():
    lines = re.findall(r"\.ipynb#(\w+)-([\w-]+)\) \| \[`(\w+)`\]", PAGE)
    assert len(lines) == PAGE.count("| [`") > 0
    papers = {name: load(name) for name in {line[0] for line in lines}}
    failing = {(name, c.section, c.kind) for name in papers for c in papers[name].claims if c.expect == "fails"}
    assert set(lines) <= failing
