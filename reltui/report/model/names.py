"""Shortening names so that no two become the same."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence


def shortened(names: Iterable[str], cut: Callable[[str], str]) -> dict[str, str]:
    """Each name as `cut` leaves it. Those that would read alike keep where they differ, or else are left whole."""
    cuts = {name: cut(name) for name in names}
    texts = dict(cuts)
    # A second round parts those that the first made alike, such as the inner races of two bearings.
    for _ in range(2):
        before = dict(texts)
        for name, text in before.items():
            if text != name and len(same := [other for other in cuts if before[other] == text]) > 1:
                rivals = {cuts[other] for other in same}
                texts[name] = _telling_words(name, [other for other in cuts if cuts[other] in rivals], cut)
    uses = Counter(texts.values())
    return {name: text if uses[text] == 1 and text not in cuts else name for name, text in texts.items()}


def _words(name: str) -> list[str]:
    """The words, each with the separators after it."""
    return re.findall(r"[^\s,;/_]+[\s,;/_]*|[\s,;/_]+", name)


def _telling_words(name: str, alike: Sequence[str], cut: Callable[[str], str]) -> str:
    """The words that not all the names have, and as many more as fit."""
    words = _words(name)
    common = set(words).intersection(*map(_words, alike))
    kept = {place for place, word in enumerate(words) if word not in common}
    if not kept or cut(text := _elided(words, kept)) != text:
        shared = max(size for size in range(len(name) + 1) if all(one.startswith(name[:size]) for one in alike))
        from_word = cut("…" + name[name.rfind(" ", 0, shared) + 1 :])
        return from_word if name[: shared + 1].rpartition(" ")[2] in from_word else cut("…" + name[shared:])
    for place in (*(place + 1 for place in sorted(kept)), *range(len(words))):
        if cut(longer := _elided(words, kept | {place})) == longer:
            kept, text = kept | {place}, longer
    return text


def _elided(words: Sequence[str], kept: Collection[int]) -> str:
    return re.sub(r"[\s,;/_]*…+", "…", "".join(word if place in kept else "…" for place, word in enumerate(words)))
