"""`lassa analyse`: what follows from a model's equations alone."""

import json
from argparse import Namespace

from lassa.cli.options import chosen_model, read, screen
from lassa.cli.output import progress, say
from lassa.display.summary import summarise, summary_record, summary_text


def run(options: Namespace) -> int:
    paper = read(options.paper)
    model = chosen_model(paper, options)
    try:
        progress(f"{paper.name}: analysing")
        summary = summarise(model)
    finally:
        progress("")
    others = [name for name in paper.readings if name != options.reading]
    if options.json:
        say([json.dumps(summary_record(summary), allow_nan=False)])
    else:
        hint = ["", screen().fill(f"Other readings, for --reading: {', '.join(others)}.")] if others else []
        say([summary_text(summary, screen()), *hint])
    return 0
