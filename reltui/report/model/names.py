"""Shortening names so that no two become the same."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

Cut = Callable[[str], str]


def shortened(names: Iterable[str], cut: Cut) -> dict[str, str]:
    """Each name as `cut` leaves it, once it has given up the words that other names have too.

    Those that would still read alike are cut from where they differ, or else left whole.
    """
    names = list(names)
    uses = Counter(word for name in set(names) for word in set(_words(name)))
    cuts = {name: cut(_telling_words(name, uses, cut)) for name in names}
    texts = dict(cuts)
    for name, text in cuts.items():
        if text != name and len(alike := [other for other in cuts if cuts[other] == text]) > 1:
            shared = max(size for size in range(len(name) + 1) if all(one.startswith(name[:size]) for one in alike))
            from_word = cut("…" + name[name.rfind(" ", 0, shared) + 1 :])
            texts[name] = from_word if name[: shared + 1].rpartition(" ")[2] in from_word else cut("…" + name[shared:])
    counts = Counter(texts.values())
    return {name: text if counts[text] == 1 and text not in cuts else name for name, text in texts.items()}


def _words(name: str) -> list[str]:
    """The words, each with the separators after it."""
    return re.findall(r"[^\s,;/_]+[\s,;/_]*|[\s,;/_]+", name)


def _telling_words(name: str, uses: Counter[str], cut: Cut) -> str:
    """The name without as many of the shared words as must go, the commonest first."""
    words, text = _words(name), name
    shared = [place for place, word in enumerate(words) if uses[word] > 1]
    for place in sorted(shared, key=lambda place: -uses[words[place]])[: len(words) - 1]:
        if cut(text) == text:
            break
        words[place] = "…"
        text = re.sub(r"[\s,;/_]*…+", "…", "".join(words))
    return text
