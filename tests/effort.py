"""How hard the random tests try. Above 1 they run that many times longer, on fresh random numbers."""

import os

EFFORT = int(os.environ.get("RELTUI_TEST_EFFORT", "1"))
