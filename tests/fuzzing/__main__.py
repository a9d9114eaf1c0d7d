"""A long run in one process, under caps on memory and time: `python -m tests.fuzzing SECONDS [SEED [TARGET ...]]`."""

import random
import resource
import signal
import sys
import time
import traceback
import warnings
from collections import Counter

from reltui import InputError
from tests.fuzzing.targets import TARGETS

# Bytes for the process, and seconds of processor time for one input.
MEMORY, TIMEOUT = 3 << 30, 6


class TooSlow(BaseException):
    pass


def _interrupt(number, frame):
    raise TooSlow


def _answered(case):
    signal.setitimer(signal.ITIMER_PROF, TIMEOUT)
    try:
        case()
    except InputError:
        return False
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return True


def main(seconds, first_seed="0", *names):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, _interrupt)
    warnings.simplefilter("error", RuntimeWarning)
    spent, tried, answered, finds = dict.fromkeys(names or TARGETS, 0.0), Counter(), Counter(), Counter()
    end = time.monotonic() + float(seconds)
    while time.monotonic() < end:
        # The targets share the time equally.
        name, start = min(spent, key=spent.get), time.process_time()
        seed = int(first_seed) + tried[name]
        case = TARGETS[name](random.Random(seed))
        try:
            answered[name] += _answered(case)
        except (Exception, TooSlow) as error:
            frames = traceback.extract_tb(error.__traceback__)
            frames = [frame for frame in frames if "/reltui/" in frame.filename] or frames
            finds[place := (name, type(error), frames[-1].filename, frames[-1].lineno)] += 1
            if finds[place] == 1:
                print(f"FIND {name} {seed}: {error!r}\n  {case.args!a}", *traceback.format_list(frames[-3:]), sep="\n")
        tried[name] += 1
        spent[name] += time.process_time() - start
    for name in spent:
        print(f"{name:<12}{tried[name]:>9,} inputs{answered[name] / max(tried[name], 1):>6.0%} answered")
    print(f"{tried.total():,} inputs, {finds.total()} finds")
    return bool(finds)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
