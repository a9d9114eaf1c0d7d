"""Every benchmark, or those named: python -m tests.benchmarks [GROUP ...], each one of GROUPS below.

"own_trends" simulates the test of each system's trend. "doubt" runs one part of "coverage" alone.

It needs the `benchmarks` extra. Nothing here is a test: times are printed beside their targets.
"""

import compileall
import os
import platform
import sys
from importlib import import_module

import reltui

GROUPS = (
    "app",
    "computing",
    "systems",
    "exercises",
    "recurrence",
    "maintenance",
    "scaling",
    "coverage",
    "mixtures",
    "limits",
)

# Both sides of every ratio get one thread, as reltui's commands do.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# An installed package has its bytecode; a checkout may not yet.
compileall.compile_dir(reltui.__path__[0], quiet=1)
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for group in sys.argv[1:] or GROUPS:
    print(f"\n{group}")
    import_module(f"tests.benchmarks.{group}").main()
