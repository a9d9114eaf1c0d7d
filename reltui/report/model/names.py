"""Shortening names so that no two become the same."""

from collections import Counter
from collections.abc import Callable, Iterable


def shortened(names: Iterable[str], cut: Callable[[str], str]) -> dict[str, str]:
    """Each name as `cut` leaves it. Those that would read alike are cut from where they differ, or else left whole."""
    cuts = {name: cut(name) for name in names}
    texts = dict(cuts)
    for name, text in cuts.items():
        if text != name and len(alike := [other for other in cuts if cuts[other] == text]) > 1:
            shared = max(size for size in range(len(name) + 1) if all(one.startswith(name[:size]) for one in alike))
            texts[name] = cut("…" + name[name.rfind(" ", 0, shared) + 1 or shared :])
    uses = Counter(texts.values())
    return {name: text if uses[text] == 1 and text not in cuts else name for name, text in texts.items()}
