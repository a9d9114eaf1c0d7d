"""Shortening names so that no two become the same."""

from collections.abc import Callable, Iterable


def shortened(name: str, among: Iterable[str], cut: Callable[[str], str]) -> str:
    """The name as `cut` leaves it. If another would read the same, from where they differ, or failing that, whole."""
    cuts = {one: cut(one) for one in (name, *among)}

    def distinctive(one: str) -> str:
        alike = [other for other in cuts if cuts[other] == cuts[one]]
        if len(alike) == 1:
            return cuts[one]
        shared = max(size for size in range(len(one) + 1) if all(other.startswith(one[:size]) for other in alike))
        return cut("…" + one[one.rfind(" ", 0, shared) + 1 or shared :])

    text = distinctive(name)
    taken = any(text in (other, distinctive(other)) for other in cuts if other != name)
    return name if taken or cuts[name] == name else text
