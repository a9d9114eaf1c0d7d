"""The mean cumulative function with its errors: beside its peer, and at ten times the size."""

import time

import numpy as np
from surpyval.recurrent import NonParametricCounting

import reltui
from reltui.reading.files.load import read_table
from reltui.reading.fleet.recurrence import read_recurrence
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import in_turn, race, show, show_ratio
from tests.benchmarks.scaling import allocated


def fleet(events):
    """Ten failures to a system on average, at ages that all differ, and an end for each."""
    random, systems = np.random.default_rng(1), events // 10
    ends, owners = random.uniform(500, 1000, systems), random.integers(0, systems, events)
    times = np.append(ends[owners] * random.random(events) ** (1 / 1.4), ends)
    return times, np.arange(len(times)) < events, np.append(owners, np.arange(systems))


def beside_the_peer(events, rounds):
    times, failed, systems = fleet(events)

    def ours():
        return reltui.fit_recurrence(times, failed, systems).mcf

    def theirs():
        return NonParametricCounting.fit(times, systems, (~failed).astype(int))

    mcf, peer = ours(), theirs()
    rows = np.searchsorted(peer.x, mcf.time)
    assert np.allclose(mcf.mean, peer.mcf_hat[rows]) and np.allclose(mcf.standard_error**2, peer.var[rows], atol=0)
    show_ratio(f"mean cumulative function of {events:,} / SurPyval's", *race(ours, theirs, rounds=rounds), most=1)


def computing(events):
    log = fleet(events)
    return lambda: reltui.fit_recurrence(*log).mcf


def reading(events):
    rows = zip(*(column.tolist() for column in fleet(events)), strict=True)
    text = "".join(f"M{system},{age:.4f},{'failure' if failed else 'end'}\n" for age, failed, system in rows)
    content = f"system,time,event\n{text}".encode()
    return lambda: read_recurrence(read_table(content, "file", ReadOptions()), ReadOptions(), None)


def processor_time(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def tenfold(name, small, large, rounds):
    """In processor time, which a busy host disturbs less."""
    small()
    pair = in_turn(lambda: processor_time(large), lambda: processor_time(small), rounds=rounds)
    show_ratio(f"{name}, 1,000,000 / 100,000", *pair)


def main():
    beside_the_peer(100, 50)
    beside_the_peer(100_000, 3)
    small, large = computing(100_000), computing(1_000_000)
    tenfold("mean cumulative function", small, large, 7)
    show("its memory", allocated(large) / allocated(small), "x")
    tenfold("reading a repair log", reading(100_000), reading(1_000_000), 1)
