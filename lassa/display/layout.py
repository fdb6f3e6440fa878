"""Where the boxes, arrows and labels of a flow diagram go. A point is a complex number, in inches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
import sympy as sp

from lassa.display.flows import Flow

COLUMNS = 6  # a longer chain turns back on the next row
Cell = tuple[float, float]


def populations(states: Sequence[sp.Symbol], flows: Sequence[Flow]) -> list[list[sp.Symbol]]:
    """The groups of compartments between which individuals move."""
    edges = [(flow.source, flow.target) for flow in flows if flow.source and flow.target]
    groups = sp.utilities.iterables.connected_components((list(states), edges))
    return sorted((sorted(group, key=states.index) for group in groups), key=lambda group: states.index(group[0]))


def grid(states: Sequence[sp.Symbol], flows: Sequence[Flow]) -> dict[sp.Symbol, Cell]:
    """A column and a row for each compartment: populations one under another, each running from left to right."""
    cells: dict[sp.Symbol, Cell] = {}
    top = 0.0
    for group in populations(states, flows):
        depth = _depths(group, flows)
        layers = [[state for state in group if depth[state] == d] for d in range(max(depth.values()) + 1)]
        for turn, start in enumerate(range(0, len(layers), COLUMNS)):
            band = layers[start : start + COLUMNS]
            height = max(map(len, band))
            for column, layer in enumerate(band):
                for row, state in enumerate(layer):
                    cells[state] = (COLUMNS - 1 - column if turn % 2 else column, top + row + (height - len(layer)) / 2)
            top += height
    return cells


def _depths(group: list[sp.Symbol], flows: Sequence[Flow]) -> dict[sp.Symbol, int]:
    """The longest way to each compartment, leaving out the flows that lead back."""
    finished: list[sp.Symbol] = []
    onward: dict[sp.Symbol, list[sp.Symbol]] = {}

    def visit(state: sp.Symbol) -> None:
        onward[state] = []
        for target in (s for s in group if any((f.source, f.target) == (state, s) for f in flows)):
            if target not in onward:
                visit(target)
            if target in finished:
                onward[state].append(target)
        finished.append(state)

    for state in group:
        if state not in onward:
            visit(state)
    depth = dict.fromkeys(group, 0)
    for state in reversed(finished):
        depth.update({target: max(depth[target], depth[state] + 1) for target in onward[state]})
    return depth


@dataclass(frozen=True)
class Box:
    centre: complex
    size: complex

    def covers(self, points: np.ndarray, margin: float = 0) -> np.ndarray:
        away = points - self.centre
        return (abs(away.real) < self.size.real / 2 + margin) & (abs(away.imag) < self.size.imag / 2 + margin)

    def meets(self, other: "Box", margin: float = 0) -> bool:
        return bool(Box(self.centre, self.size + other.size).covers(np.array(other.centre), margin))

    @property
    def corners(self) -> np.ndarray:
        return np.array([self.centre - self.size / 2, self.centre + self.size / 2])


@dataclass
class Sheet:
    """What has been drawn so far. Each new arrow and label takes the place where it is least in the way."""

    boxes: list[Box]
    paths: list[np.ndarray] = field(default_factory=list)
    labels: list[Box] = field(default_factory=list)

    def join(self, start: Box, end: Box) -> np.ndarray:
        """An arrow between two boxes: straight if the way is clear, or else bent."""
        along = end.centre - start.centre
        across = 1j * along / abs(along)
        bends = [0, 0.25, -0.25, 0.5, -0.5, 0.8, -0.8, 1.1, -1.1, 1.5, -1.5, 1.9, -1.9]
        t = np.linspace(0, 1, 20 + round(30 * abs(along)))
        options = []
        for bend in bends:
            path = start.centre + along * t * (0.4 + t * (1.8 - 1.2 * t)) + 4 * t * (1 - t) * bend * across
            path = path[~start.covers(path, 0.03) & ~end.covers(path, 0.04)]
            if len(path) > 1:
                options.append((self._path_cost(path) + 6 * abs(bend), path))
        self.paths.append(min(options, key=lambda option: option[0])[1])
        return self.paths[-1]

    def stub(self, box: Box, size: complex, inward: bool) -> tuple[np.ndarray, Box]:
        """A short arrow into or out of a box, and its label at the free end."""
        ways = (
            [-1, 1j, -1 + 1j, 1 + 1j, -1j, -1 - 1j, 1 - 1j, 1]
            if inward
            else [-1j, 1j, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j, 1, -1]
        )
        options = []
        for (rank, way), length in product(enumerate(ways), (0.3, 0.5, 0.75)):
            edge = box.centre + complex(way.real * box.size.real, way.imag * box.size.imag) / 2
            path = edge + way / abs(way) * np.linspace(0.03, length, 12)
            label = _beside(path[-1], way / abs(way), size)
            options.append((self._path_cost(path[3:]) + self._label_cost(label) + rank / 2 + 8 * length, path, label))
        _, path, label = min(options, key=lambda option: option[0])
        self.paths.append(path[::-1] if inward else path)
        self.labels.append(label)
        return self.paths[-1], label

    def label(self, path: np.ndarray, size: complex) -> Box:
        """A label beside an arrow, as near its middle as there is room."""
        options = []
        for share, side in product((0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8), (1j, -1j)):
            i = min(int(share * len(path)), len(path) - 2)
            normal = side * (path[i + 1] - path[i]) / abs(path[i + 1] - path[i])
            label = _beside(path[i], normal, size)
            options.append((self._label_cost(label) + 10 * abs(share - 0.5) - normal.imag / 2, label))
        self.labels.append(min(options, key=lambda option: option[0])[1])
        return self.labels[-1]

    def extent(self) -> Box:
        points = np.concatenate([*self.paths, *(box.corners for box in self.boxes + self.labels)])
        low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        return Box((low + high) / 2, high - low)

    def _path_cost(self, path: np.ndarray) -> float:
        inner = path[6:-6] if len(path) > 20 else path
        near = sum(int((abs(path[:, None] - other).min(1) < 0.09).sum()) for other in self.paths)
        return (
            100 * _hits(self.boxes, inner, 0.02)
            + 100 * _hits(self.labels, path, 0.03)
            + near
            + 8 * _hits((box for box in self.boxes if not box.covers(path[[0, -1]], 0.16).any()), path, 0.18)
        )

    def _label_cost(self, label: Box) -> float:
        overlaps = sum(label.meets(other, 0.03) for other in self.boxes + self.labels)
        crowding = sum(label.meets(other, 0.12) for other in self.labels)
        touched = sum(label.covers(path, 0.01).any() for path in self.paths)
        near = sum(label.covers(path, 0.12).any() for path in self.paths)
        return float(1000 * overlaps + 100 * touched + 3 * near + 3 * crowding)


def _hits(boxes: Iterable[Box], path: np.ndarray, margin: float) -> int:
    return sum(bool(box.covers(path, margin).any()) for box in boxes)


def _beside(point: complex, direction: complex, size: complex) -> Box:
    """A box of this size that clears the line through the point at right angles to the direction."""
    reach = (abs(direction.real) * size.real + abs(direction.imag) * size.imag) / 2
    return Box(point + direction * (reach + 0.05), size)
