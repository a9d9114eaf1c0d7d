"""Shared units, cut sets, spares and repair, against enumeration of all states and closed forms."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.linalg import expm

import reltui
from reltui.core.systems import bdd_module, cuts


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0)


class Random:
    """A random system of at most ten units, as a text and as a table of all its states."""

    def __init__(self, seed, part):
        chance = random.Random(seed)
        while True:
            self.shared = {name for name in "abcdeghi" if chance.random() < (0.6 if seed % 4 else 0)}
            self.groups = {}
            for name in ("g", "h", "i", "system"):
                members = chance.choices([*"abcde", *self.groups, *self.groups], k=chance.randint(2, 4))
                self.groups[name] = chance.randint(1, len(members)), members
            self.units, self.made = [], {}
            tree = self.build("system")
            if len(self.units) <= 10:
                break
        self.values = {name: chance.uniform(0.2, 2) for name in "abcde"}
        lines = {name: part(value) for name, value in self.values.items()}
        lines |= {name: f"k_of_n({k}, {', '.join(members)})" for name, (k, members) in self.groups.items()}
        text = "\n".join(f"{'shared ' if name in self.shared else ''}{name} = {line}" for name, line in lines.items())
        self.system = reltui.parse_system(text)
        self.rates = np.array([self.values[name] for name in self.units])
        self.up = np.array(list(itertools.product([True, False], repeat=len(self.units))))
        self.works = self.evaluate(tree)

    def build(self, name):
        if name not in self.shared or name not in self.made:
            if name in self.groups:
                self.made[name] = self.groups[name][0], [self.build(member) for member in self.groups[name][1]]
            else:
                self.made[name] = len(self.units)
                self.units.append(name)
        return self.made[name]

    def evaluate(self, tree):
        return self.up[:, tree] if isinstance(tree, int) else sum(1 * self.evaluate(m) for m in tree[1]) >= tree[0]

    def flipped(self, unit):
        return np.arange(len(self.up)) ^ (1 << (len(self.units) - 1 - unit))

    def birnbaum(self, p, q):
        weights = np.where(self.up, p, q).prod(axis=1)
        return np.array([weights[self.works & ~self.works[self.flipped(i)]].sum() / p[i] for i in range(len(p))])


@pytest.mark.parametrize("seed", range(80))
def test_random_systems_agree_with_enumeration(seed):
    case = Random(seed, lambda rate: f"exponential(rate={rate})")
    system, t = case.system, 1e-9 if seed % 3 == 0 else 0.7
    p, q = np.exp(-case.rates * t), -np.expm1(-case.rates * t)
    weights = np.where(case.up, p, q).prod(axis=1)
    assert system.units == len(case.units)
    assert system.reliability(t) == close(weights[case.works].sum())
    assert system.unreliability(t) == close(weights[~case.works].sum())
    slopes = case.birnbaum(p, q)
    assert system.density(t) == close(slopes @ (case.rates * p))
    assert {part.part for part in system.importance(t)} == set(case.units)
    for part in system.importance(t):
        own = slopes[np.array(case.units) == part.part]
        assert (part.units, part.birnbaum, part.all_units) == (len(own), close(own.max()), close(own.sum()))
    minimal = ~case.works
    for unit in range(len(p)):
        minimal &= case.up[:, unit] | case.works[case.flipped(unit)]
    expected = [(sorted(np.array(case.units)[~up]), q[~up].prod()) for up in case.up[minimal]]
    likeliest = sorted((probability for _, probability in expected), reverse=True)
    assert [cut.probability for cut in system.cuts(t)] == close(likeliest[:100])
    if len(expected) <= 100:
        assert sorted(list(cut.parts) for cut in system.cuts(t)) == sorted(names for names, _ in expected)
    first = cuts.likeliest_cuts(system.structure, system.states(t), 3)
    assert [cut.probability for cut in first] == close(likeliest[:3])


@pytest.mark.parametrize("seed", range(16))
def test_random_repairable_systems_agree_with_their_whole_chain(seed):
    case = Random(seed, lambda rate: f"repairable(rate={rate}, repair_rate=5)")
    chain = np.zeros((len(case.up),) * 2)
    for unit, rate in enumerate(case.rates):
        chain[np.arange(len(chain)), case.flipped(unit)] = np.where(case.up[:, unit], rate, 5)
    chain -= np.diag(chain.sum(axis=1))
    steady = np.where(case.up, 5 / (5 + case.rates), case.rates / (5 + case.rates)).prod(axis=1)
    frequency = steady[case.works] @ chain[case.works][:, ~case.works].sum(axis=1)
    run, working = case.system.repair, chain[case.works][:, case.works]
    assert (run.availability, run.failure_frequency) == close((steady[case.works].sum(), frequency))
    assert run.mttr == close(steady[~case.works].sum() / frequency)
    assert case.system.mean == close(np.linalg.solve(-working, np.ones(len(working)))[0], 1e-7)
    if len(chain) <= 256:
        assert case.system.availability(0.3) == close(expm(0.3 * chain)[0, case.works].sum())
        assert case.system.reliability(0.3) == close(expm(0.3 * working)[0].sum(), 1e-7)


def chain(links, part="0.9"):
    units = "".join(f"shared u{i} = {part}\n" for i in range(len(links) + 1))
    return units + f"system = series({', '.join(f'parallel(u{i}, u{i + 1})' for i in links)})"


@pytest.mark.parametrize(("length", "shuffled"), [(59, False), (199, True), (2000, False)])
def test_a_chain_in_any_order(length, shuffled):
    links = random.Random(1).sample(range(length), length) if shuffled else range(length)
    system = reltui.parse_system(chain(links))
    transfer = np.linalg.matrix_power([[0.9, 0.1], [0.9, 0]], length + 1)
    assert system.reliability(1) == close(transfer[0].sum())
    assert [len(cut.parts) for cut in system.cuts(1)] == [2] * min(length, 100)


@pytest.mark.parametrize(("needed", "lines"), [(1, 2000), (60, 120)])
def test_many_lines_on_one_supply(needed, lines):
    system = reltui.parse_system(f"shared s = 0.9\nline = series(0.5, s)\nsystem = k_of_n({needed}, {lines} * line)")
    enough = sum(math.comb(lines, j) for j in range(needed, lines + 1)) / 2**lines
    assert system.reliability(1) == close(0.9 * enough)


def test_a_ladder_of_shared_groups_is_not_written_out():
    rungs = "".join(
        f"shared {a}{i + 1} = series(0.99, parallel({a}{i}, {b}{i}))\n" for i in range(20) for a, b in ("lr", "rl")
    )
    system = reltui.parse_system(f"shared l0 = 0.99\nshared r0 = 0.99\n{rungs}system = parallel(l20, r20)")
    assert (system.units, system.reliability(1)) == (42, close((1 - 0.01**2) ** 21))


def test_importance_of_a_diagram_too_large_for_the_exact_way(monkeypatch):
    system = reltui.parse_system(chain(range(2)))
    monkeypatch.setattr(bdd_module, "MOST_STEPS", 0)
    assert [part.birnbaum for part in system.importance(1)] == close([0.19, 0.09, 0.09])


def test_what_would_blow_up_is_refused_by_name_and_line(monkeypatch):
    monkeypatch.setattr(bdd_module, "MOST_STEPS", 20_000)
    chance = random.Random(2)
    paths = ", ".join("series(u{}, u{}, u{})".format(*chance.sample(range(90), 3)) for _ in range(200))
    with pytest.raises(reltui.InputError, match='line 91: "web" is too entangled'):
        reltui.parse_system("".join(f"shared u{i} = 0.9\n" for i in range(90)) + f"web = parallel({paths})")


def test_the_likeliest_of_countless_cut_sets():
    system = reltui.parse_system("a = 0.5\nb = 0.6\nc = 0.9\nsystem = k_of_n(151, 150 * a, b, 149 * c)")
    assert [cut.probability for cut in system.cuts(1)] == close([0.5**150] + [0.4 * 0.5**149] * 99)


def test_groups_and_standbys_nest():
    system = reltui.parse_system(
        "a = exponential(rate=1)\nshared s = a\nspare = parallel(series(s, a), s)\n"
        "pair = standby(series(2 * exponential(rate=0.5)), spare, switch=0.9)\nsystem = series(pair, a)"
    )
    # Both spares have a rate of 1, so p = exp(−2t)·(1 + 0.9t).
    assert system.reliability(2) == close(math.exp(-4) * 2.8, 1e-6)
    assert system.hazard(2) == close(2 - 0.9 / 2.8, 1e-6)
    assert system.mean == close(1 / 2 + 0.9 / 4, 1e-6)
    assert [cut.parts for cut in system.cuts(2)] == [("a",), ("pair",)]


def test_the_tail_of_a_bdd_module_decides_whether_the_mean_is_finite():
    text = "shared a = loglogistic(shape=0.6, scale=1)\nb = loglogistic(shape={}, scale=1)\ns = series(a, b, a)"
    assert reltui.parse_system(text.format(0.3)).mean == math.inf
    assert reltui.parse_system(text.format(0.6)).mean < math.inf


@pytest.mark.parametrize("target", [1 - 2**-40, 0.9, 0.5, 1e-200])
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_time_to_a_target(target, scale):
    system = reltui.parse_system(f"system = series(4 * weibull(shape=2, scale={scale}))")
    assert system.time_at(target) == close(scale * math.sqrt(-math.log(target) / 4))


def test_targets_that_are_never_crossed():
    system = reltui.parse_system("system = series(0.9, parallel(0.5, exponential(rate=1)))")
    assert (system.time_at(0.95), system.time_at(0.4)) == (0, math.inf)


def test_rates_at_the_edges():
    pair = "system = parallel(2 * weibull(shape={}, scale=1))"
    assert [reltui.parse_system(pair.format(shape)).hazard(0) for shape in (0.3, 0.5, 0.8)] == [math.inf, close(1), 0]
    assert reltui.parse_system("system = series(3 * exponential(rate=2), 0.5)").hazard(1e6) == 6
    with pytest.raises(reltui.InputError, match="surely failed"):
        reltui.parse_system(pair.format(2)).hazard(1e6)


def test_a_large_repairable_system_keeps_its_availability():
    system = reltui.parse_system("system = series(40 * repairable(mtbf=999, mttr=1))")
    assert (system.repair.availability, system.repair.mtbf, system.mean) == (close(0.999**40), close(999 / 40), None)
    with pytest.raises(reltui.InputError, match="Markov"):
        system.reliability(1)
