"""The flow diagram of a model, drawn from its equations."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, Polygon
from matplotlib.textpath import text_to_path

from lassa.algebra.printing import latex, text
from lassa.algebra.symbols import symbol
from lassa.display import plots
from lassa.display.equations import show
from lassa.display.flows import Flow, flows, infecting
from lassa.display.layout import Box, Cell, Sheet, grid, populations
from lassa.display.markup import element, prose_with_math, publish, styled
from lassa.errors import InputError
from lassa.model import Model

LABEL_POINTS, STATE_POINTS = 12, 15
LONGEST_LABEL = 1.25  # inches; a longer rate gets a name, and is written out under the diagram
INK, SPREAD, INFECTED, UNINFECTED = "#333333", "#A8508A", "#F6DDEB", "#F1F3F4"


@dataclass(frozen=True)
class Diagram:
    figure: Figure
    sheet: Sheet
    key: dict[sp.Symbol, sp.Expr]
    alt: str
    legend: str


def flow_diagram(model: Model, positions: Mapping[str, Cell] | None = None, caption: str = "") -> None:
    """Show the compartments and their flows. `positions` gives each state a (column, row), rows downwards."""
    diagram = draw(model, positions)
    plots.finish(diagram.figure, diagram.alt)
    if diagram.key:
        show(diagram.key, inline=True)
    caption = f"{caption} {diagram.legend}".strip()
    publish(styled(element("div", prose_with_math(caption), "caption")), caption)


def draw(model: Model, positions: Mapping[str, Cell] | None = None) -> Diagram:
    moves = flows(model)
    cells = grid(model.states, moves) if positions is None else _cells(model, positions)
    labels, key = _labels(moves, model)
    between = [flow for flow in moves if flow.source and flow.target]
    size = complex(max(0.62, *(_size(state, STATE_POINTS).real + 0.24 for state in model.states)), 0.5)
    pitch = size.real + max([0.6, *(_size(labels[flow]).real for flow in between)]) + 0.3
    boxes = {state: Box(complex(column * pitch, -1.55 * row), size) for state, (column, row) in cells.items()}

    sheet = Sheet(list(boxes.values()))
    between.sort(key=lambda flow: abs(boxes[flow.source].centre - boxes[flow.target].centre))
    paths = {flow: sheet.join(boxes[flow.source], boxes[flow.target]) for flow in between}
    group = {state: i for i, members in enumerate(populations(model.states, moves)) for state in members}
    spread = [
        sheet.join(boxes[state], Box(paths[flow][len(paths[flow]) // 2], 0j) if flow in paths else boxes[flow.target])
        for flow in moves
        for state in infecting(flow, model)
        if group[state] != group[flow.target]
    ]
    places = {flow: sheet.label(path, _size(labels[flow])) for flow, path in paths.items()}
    for flow in moves:
        if flow not in paths:
            box = boxes[flow.source or flow.target]
            paths[flow], places[flow] = sheet.stub(box, _size(labels[flow]), inward=flow.source is None)

    fig, ax = _canvas(sheet.extent())
    for state, box in boxes.items():
        _compartment(ax, state, box, state in model.infected)
    for path in spread:
        _arrow(ax, path, SPREAD, dashed=True)
    for flow, path in paths.items():
        _arrow(ax, path, INK if flow in between else plots.NEUTRAL)
        _write(ax, labels[flow], places[flow], LABEL_POINTS)
    legend = "Each arrow carries its term of the equations. Infected compartments are tinted, with a heavy border."
    legend += " A dashed arrow shows one population infecting another." if spread else ""
    return Diagram(fig, sheet, key, _describe(model, moves), legend)


def _cells(model: Model, positions: Mapping[str, Cell]) -> dict[sp.Symbol, Cell]:
    cells = {symbol(str(name)): cell for name, cell in positions.items()}
    if set(cells) != set(model.states) or len(set(map(tuple, cells.values()))) < len(cells):
        raise InputError(f"positions: give a place of its own to each of {', '.join(map(str, model.states))}")
    return cells


def _labels(moves: list[Flow], model: Model) -> tuple[dict[Flow, sp.Expr], dict[sp.Symbol, sp.Expr]]:
    """What each arrow says, and the meaning of the abbreviations in that."""
    taken = {*model.states, *model.parameters, *model.definitions}
    names = (name for i in count(1) if (name := symbol(f"f_{i}")) not in taken)
    labels = {flow: next(names) if _size(flow.rate).real > LONGEST_LABEL else flow.rate for flow in moves}
    key = {label: flow.rate for flow, label in labels.items() if label != flow.rate}
    used = {name: meaning for name, meaning in model.definitions.items() if any(f.rate.has(name) for f in moves)}
    return labels, key | used


def _size(formula: sp.Expr, points: float = LABEL_POINTS) -> complex:
    font = FontProperties(size=points, math_fontfamily="cm")
    width, height, _ = text_to_path.get_text_width_height_descent(f"${latex(formula)}$", font, ismath=True)
    return complex(round(width / 72, 2), round(height / 72 + 0.03, 2))


def _canvas(extent: Box) -> tuple[Figure, Axes]:
    frame = Box(extent.centre, extent.size + 0.3 + 0.3j)
    frame = Box(frame.centre, complex(max(frame.size.real, plots.WIDTH), frame.size.imag))
    fig, ax = plots.figure(width=frame.size.real, height=frame.size.imag)
    fig.set_layout_engine("none")
    ax.set(position=(0, 0, 1, 1), xlim=frame.corners.real, ylim=frame.corners.imag)
    ax.set_axis_off()
    return fig, ax


def _compartment(ax: Axes, state: sp.Symbol, box: Box, infected: bool) -> None:
    corner, size = box.corners[0], box.size
    face, edge, weight = (INFECTED, SPREAD, 2) if infected else (UNINFECTED, plots.NEUTRAL, 1)
    shape = "round,pad=0,rounding_size=0.08"
    ax.add_patch(FancyBboxPatch((corner.real, corner.imag), size.real, size.imag, shape, fc=face, ec=edge, lw=weight))
    _write(ax, state, box, STATE_POINTS)


def _arrow(ax: Axes, path: np.ndarray, colour: str, dashed: bool = False) -> None:
    tip = path[-1]
    shaft = path[abs(path - tip) > 0.08]
    way = (tip - shaft[-1]) / abs(tip - shaft[-1])
    head = tip + way * np.array([0, -0.12 + 0.045j, -0.12 - 0.045j])
    ax.plot(shaft.real, shaft.imag, color=colour, linewidth=1.2, linestyle=(0, (4, 2.5)) if dashed else "-")
    ax.add_patch(Polygon(np.column_stack([head.real, head.imag]), color=colour, linewidth=0))


def _write(ax: Axes, formula: sp.Expr, box: Box, points: float) -> None:
    x, y = box.centre.real, box.centre.imag
    ax.text(x, y, f"${latex(formula)}$", ha="center", va="center", fontsize=points, math_fontfamily="cm")


def _describe(model: Model, moves: list[Flow]) -> str:
    arrows = "; ".join(f"{f.source or 'outside'} to {f.target or 'outside'} at {text(f.rate)}" for f in moves)
    return f"Flow diagram of the compartments {', '.join(map(str, model.states))}. Flows: {arrows}."
