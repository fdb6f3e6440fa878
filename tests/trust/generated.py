"""Seeded compartment models, with their R0 and growth rate found in floats from the recipe that built them."""

import random
from collections import defaultdict
from functools import cached_property

import numpy as np
import sympy as sp


class Generated:
    """One to three hosts with stages, shares, relapse, waning, vaccination, infected births and shedding."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.rates, self.new = defaultdict(int), defaultdict(int)
        self.values, self.shares, self.rest, self.infected = {}, [], {}, []
        hosts = [self._host(name) for name in "abc"[: self.random.choice([1, 1, 2, 2, 3])]]
        for number, host in enumerate(hosts):
            sources = [hosts[number - 1], *(other for other in hosts if self._sometimes())]
            self._infect(host, list(dict.fromkeys(source["spreader"] for source in sources)))

    def _sometimes(self):
        return self.random.random() < 0.3

    def _parameter(self, letter, share=False):
        name = sp.Symbol(f"{letter}_{len(self.values)}")
        self.values[name] = sp.Rational(self.random.randint(1, 19), 20 if share else 10)
        self.shares += [name] * share
        return name

    def _move(self, source, target, rate):
        self.rates[source] -= rate
        self.rates[target] += rate

    def _host(self, name):
        S, V, R, W = sp.symbols([f"{letter}_{name}" for letter in "SVRW"])
        stages = sp.symbols(f"I_{name}:{self.random.randint(1, 3)}")
        births, death = self._parameter("Lambda"), self._parameter("mu")
        members, spreader = [S, *stages, R], stages[-1]
        self.rates[S] += births
        self.rest[S] = births / death
        for stage, following in zip(stages, members[2:], strict=True):
            leaving = self._parameter("k") * stage
            share = self._parameter("p", share=True) if following != R and self._sometimes() else 1
            self._move(stage, following, share * leaving)
            self._move(stage, R, (1 - share) * leaving)
        if stages[1:] and self._sometimes():
            self._move(stages[-1], stages[0], self._parameter("r") * stages[-1])
        if self._sometimes():
            self._move(R, S, self._parameter("omega") * R)
        if self._sometimes():
            self._move(S, V, (vaccination := self._parameter("nu")) * S)
            self.rest |= {S: births / (death + vaccination), V: births * vaccination / (death * (death + vaccination))}
            members.append(V)
        if self._sometimes():
            self._gain(stages[0], self._parameter("q") * stages[-1] / 4)
        if self._sometimes():
            self._gain(W, self._parameter("xi") * stages[-1])
            self.rates[W] -= self._parameter("d") * W
            self.infected.append(spreader := W)
        for state in members:
            self.rates[state] -= death * state
        self.infected += stages
        return {"susceptible": S, "entry": stages[0], "spreader": spreader, "total": sum(members)}

    def _gain(self, state, rate):
        self.rates[state] += rate
        self.new[state] += rate

    def _infect(self, host, spreaders):
        for spreader in spreaders:
            crowding = self.random.choice([1, host["total"], 1 + spreader])
            incidence = 3 * self._parameter("beta") * host["susceptible"] * spreader / crowding
            self.rates[host["susceptible"]] -= incidence
            self._gain(host["entry"], incidence)

    @property
    def text(self):
        """The paper file. It does not say which gains are new infections."""
        return "\n".join(
            [
                f"infected = {list(map(str, self.infected))}",
                *(f'equations.{state} = "{rate}"' for state, rate in self.rates.items()),
                *(f'values.{name} = "{value}"' for name, value in self.values.items()),
                *(f"ranges.{name} = [0, 1]" for name in self.shares),
            ]
        )

    def _derivatives(self, rates, states):
        """By complex steps, at the disease-free state."""
        point = np.array([float(sp.S(self.rest.get(state, 0)).xreplace(self.values)) for state in self.rates], complex)
        function = sp.lambdify([list(self.rates)], [sp.S(rates[state]).xreplace(self.values) for state in states])
        steps = [1e-30j * np.array([other == state for other in self.rates]) for state in states]
        return np.array([np.imag(function(point + step)) for step in steps]).T / 1e-30

    def spectral_radius(self):
        F = self._derivatives(self.new, self.infected)
        V = F - self._derivatives(self.rates, self.infected)
        return abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max()

    @cached_property
    def growth_rate(self):
        return np.linalg.eigvals(self._derivatives(self.rates, list(self.rates))).real.max()
