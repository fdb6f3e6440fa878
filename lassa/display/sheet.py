"""Where the arrows and labels of a flow diagram go. A point is a complex number, in inches."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
from scipy.spatial import KDTree

_BENDS = (0, 0.25, -0.25, 0.5, -0.5, 0.8, -0.8, 1.1, -1.1, 1.5, -1.5, 1.9, -1.9)


@dataclass(frozen=True)
class Box:
    centre: complex
    size: complex

    def covers(self, points: np.ndarray, margin: float = 0) -> np.ndarray:
        return _gaps(points - self.centre, self.size) < margin

    @property
    def corners(self) -> np.ndarray:
        return np.array([self.centre - self.size / 2, self.centre + self.size / 2])


@dataclass
class Sheet:
    """What has been drawn so far. Each new arrow and label takes the place where it is least in the way."""

    boxes: list[Box]
    paths: list[np.ndarray] = field(default_factory=list)
    labels: list[Box] = field(default_factory=list)
    cost: float = 0

    def join(self, start: Box, ends: Sequence[Box], aside: float = 0) -> np.ndarray:
        """An arrow to the best of some ends, bent if the way is not clear. `aside` leaves room for one coming back."""
        self._survey()
        options: list[tuple[float, Any]] = []
        for (rank, end), bend in product(enumerate(ends), _BENDS):
            along = end.centre - start.centre
            if along and 8 * abs(bend) < min((cost for cost, _ in options), default=np.inf):
                t = np.linspace(0, 1, 20 + round(30 * abs(along)))
                line = start.centre + along * t * (0.4 + t * (1.8 - 1.2 * t))
                path = line + (aside + 4 * t * (1 - t) * bend) * 1j * along / abs(along)
                path = path[~start.covers(path, 0.03) & ~end.covers(path, 0.04)]
                if len(path) > 5:
                    options.append((self._path_cost(path) + 8 * abs(bend) + rank + abs(along), path))
        self.paths.append(self._best(options))
        return self.paths[-1]

    def _best(self, options: list[tuple[float, Any]]) -> Any:
        cost, choice = min(options, key=lambda option: round(option[0], 6))
        self.cost += cost
        return choice

    def stub(self, box: Box, size: complex, inward: bool) -> tuple[np.ndarray, Box]:
        """A short arrow into or out of a box, and its label at the free end."""
        ways = (
            [-1, 1j, -1 + 1j, 1 + 1j, -1j, -1 - 1j, 1 - 1j, 1]
            if inward
            else [-1j, 1j, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j, 1, -1]
        )
        self._survey()
        options = []
        for (rank, way), length in product(enumerate(ways), (0.3, 0.5, 0.75)):
            edge = box.centre + complex(way.real * box.size.real, way.imag * box.size.imag) / 2
            path = edge + way / abs(way) * np.linspace(0.03, length, 12)
            label = _beside(path[-1], way / abs(way), size)
            options.append((self._path_cost(path[3:]) + self._label_cost(label) + rank / 2 + 8 * length, (path, label)))
        path, label = self._best(options)
        self.paths.append(path[::-1] if inward else path)
        self.labels.append(label)
        return self.paths[-1], label

    def label(self, path: np.ndarray, size: complex) -> Box:
        """A label beside an arrow, as near its middle as there is room."""
        self._survey()
        options = []
        for share, side in product((0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8), (1j, -1j)):
            i = min(int(share * len(path)), len(path) - 2)
            normal = side * (path[i + 1] - path[i]) / abs(path[i + 1] - path[i])
            label = _beside(path[i], normal, size)
            options.append((self._label_cost(label) + 10 * abs(share - 0.5) - normal.imag / 2, label))
        self.labels.append(self._best(options))
        return self.labels[-1]

    def extent(self) -> Box:
        points = np.concatenate([*self.paths, *(box.corners for box in self.boxes + self.labels)])
        low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        return Box((low + high) / 2, high - low)

    def _survey(self) -> None:
        """Gather what is drawn into arrays, against which many options can be judged quickly."""
        self._points = np.concatenate([np.empty(0), *self.paths])
        self._tree = KDTree(np.column_stack([self._points.real, self._points.imag]))
        things = self.boxes + self.labels
        self._centres, self._sizes = np.array([(box.centre, box.size) for box in things]).T

    def _path_cost(self, path: np.ndarray) -> float:
        distances, _ = self._tree.query(np.column_stack([path.real, path.imag]), distance_upper_bound=0.1)
        gaps = _gaps(path[:, None] - self._centres, self._sizes)
        passed = gaps[:, gaps[[0, -1]].min(0) > 0.16]  # by the boxes and labels that are not at its ends
        return float(100 * (gaps.min(0) < 0.02).sum() + 8 * (passed.min(0) < 0.15).sum() + (distances < 0.09).sum())

    def _label_cost(self, label: Box) -> float:
        apart = _gaps(self._centres - label.centre, self._sizes + label.size)
        clear = _gaps(self._points - label.centre, label.size)
        crowding = 3 * (apart[len(self.boxes) :] < 0.12).sum() + 0.2 * (clear < 0.12).sum()
        return float(1000 * (apart < 0.03).sum() + 100 * (clear < 0.01).any() + crowding)


def _gaps(offsets: np.ndarray, size: Any) -> np.ndarray:
    """How far outside a box of this size are the points at these offsets from its centre. Inside is negative."""
    return np.maximum(abs(offsets.real) - size.real / 2, abs(offsets.imag) - size.imag / 2)


def _beside(point: complex, direction: complex, size: complex) -> Box:
    """A box of this size that clears the line through the point at right angles to the direction."""
    reach = (abs(direction.real) * size.real + abs(direction.imag) * size.imag) / 2
    return Box(point + direction * (reach + 0.05), size)
