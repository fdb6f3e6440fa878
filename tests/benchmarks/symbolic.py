"""Symbolic R0 from text, beside pyR0compute and PyGOM."""

import random
import re
import warnings

import numpy as np
import sympy as sp

import lassa
from lassa.formulas.parser import parse
from lassa.paperfile.loading import loads
from lassa.search.spectrum import SpectralRadius

from . import models
from .measure import apart, best, ratio, seconds, table


def ours(equations, infected):
    """Each tool's function prepares its input, which is not timed, and returns the work, which is."""
    text = models.paper_file(equations, infected)
    if "pi_h" in parameters(equations):  # a share, as in the paper file
        text += "\n[ranges]\npi_h = [0, 1]"
    return lambda: lassa.r0(loads(text).model())


def pyr0compute(equations, infected):
    from pyr0compute import R0Model

    warnings.filterwarnings("ignore", "The dominant eigenvalue")  # it says so whenever R0 is a maximum
    return lambda: R0Model(equations, infected=infected).R0


def pygom(equations, infected):
    from pygom import SimulateOde, Transition
    from pygom.model.epi_analysis import R0

    ends = {}  # PyGOM wants each flow with its origin and destination
    for state, rate in equations.items():
        for term in sp.Add.make_args(sp.expand(parse(rate))):
            loss = term.could_extract_minus_sign()
            ends.setdefault(str(-term if loss else term), {})["origin" if loss else "destination"] = state
    kinds = {("origin",): "D", ("destination",): "B"}
    names = parameters(equations)

    def work():
        flows = [Transition(equation=f, transition_type=kinds.get(tuple(at), "T"), **at) for f, at in ends.items()]
        return R0(SimulateOde(list(equations), names, event=flows), infected)

    return work


PEERS = {"pyR0compute": pyr0compute, "PyGOM": pygom}


def parameters(equations):
    return sorted(set(re.findall(r"[A-Za-z]\w*", " ".join(equations.values()))) - set(equations))


def points(equations):
    """Values at which answers are compared, spread widely enough for either branch of a maximum to lead."""
    generator = random.Random(0)
    return [{name: 10 ** generator.uniform(-2, 0) for name in parameters(equations)} for _ in range(8)]


def timed(tool, model):
    """The time, and R0 at each point. PyGOM gives a list of eigenvalues, of which we take the largest."""
    tool(*models.WARM_UP)()
    duration, answer = best(tool(*model))
    roots = answer if isinstance(answer, list) else [answer]
    names = sorted(set().union(*(root.free_symbols for root in roots)), key=str)
    numbers = [{name: sp.Float(point[name.name], 30) for name in names} for point in points(model[0])]
    return duration, [max(abs(complex(root.xreplace(at).evalf())) for root in roots) for at in numbers]


def staged_r0(point, n):
    """The textbook's sum: the chance of reaching each stage, times the infections caused there."""
    mu = point["mu"]
    total, chance = 0, point["k"] / (mu + point["k"])
    for i in range(1, n + 1):
        total += chance * point[f"b_{i}"] / (mu + point[f"g_{i}"])
        chance *= point[f"g_{i}"] / (mu + point[f"g_{i}"])
    return total * point["p"] / mu


def check_forms():
    """The 40-stage answer is the textbook's sum, a term a stage, and the three-group answer is a 3 x 3 matrix."""
    long, grouped = ours(*models.staged(40))(), ours(*models.groups(3))()
    assert any(len(part.args) == 40 for part in long.atoms(sp.Add)), "the 40-stage formula is no sum over the stages"
    assert isinstance(grouped, SpectralRadius) and grouped.matrix.shape == (3, 3), "no reduced matrix for three groups"


def rows():
    def compare(label, model, targets, turns=1):
        """The tools take turns, so that a slow moment of the machine does not fall on one of them alone."""
        tools = [ours, *(PEERS[name] for name in targets)]
        results = [[apart(timed, tool, model) for tool in tools] for _ in range(turns)]
        (duration, values), *peers = map(min, zip(*results, strict=True))
        for (name, target), found in zip(targets.items(), peers, strict=True):
            np.testing.assert_allclose(values, found[1], rtol=1e-8, err_msg=f"{label}: {name} disagrees")
            taken[label, name] = found[0]
            yield label, seconds(duration), name, seconds(found[0]), *ratio(found[0], duration, target)

    taken = {}
    for name in ("osisiogu", "ahiaba"):
        yield from compare(name.title(), models.repaired(name), {"pyR0compute": 5, "PyGOM": 10}, turns=3)
    yield from compare("5 stages", models.staged(5), {"pyR0compute": 30})
    duration, values = apart(timed, ours, models.staged(40))
    np.testing.assert_allclose(values, [staged_r0(point, 40) for point in points(models.staged(40)[0])], rtol=1e-8)
    short = taken["5 stages", "pyR0compute"]
    yield "40 stages", seconds(duration), "pyR0compute, 5 stages", seconds(short), *ratio(short, duration, 5)
    yield from compare("3 groups", models.groups(3), {"PyGOM": 10})


def report():
    table(["Symbolic R0", "lassa", "Peer", "Its time", "Times faster", "Target"], rows())
    check_forms()
