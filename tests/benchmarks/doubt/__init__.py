"""Seeded simulations of the advice that is given by default, when the law is not the one that was fitted."""

from importlib import import_module


def main():
    for name in ("lives", "decisions", "trend", "growth"):
        import_module(f"{__name__}.{name}").main()
