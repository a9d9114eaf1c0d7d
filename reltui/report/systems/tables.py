"""The tables of a system: its tree, its parts and its cut sets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from reltui.core.laws.law import Law
from reltui.core.systems.blocks import Block, Part, Standby, kind_of
from reltui.core.systems.cuts import MOST_CUTS, Cut
from reltui.core.systems.evaluation import Importance
from reltui.core.systems.groups import States
from reltui.core.systems.repairable_unit import Repair
from reltui.core.systems.system import System
from reltui.report.laws.notation import describe
from reltui.report.model.digits import chance, number
from reltui.report.model.report import Column, Grid, listed

MOST_BRANCHES = 500


def title_of(block: Block) -> str:
    name = f"shared {block.name}" if block.shared else block.name
    if not isinstance(block, Part):
        what = kind_of(block)
        if isinstance(block, Standby) and block.switch < 1:
            what += f", switch {number(block.switch)}"
    elif isinstance(block.life, Law):
        what = f"{block.life.name} {describe(block.life)}"
    elif isinstance(block.life, Repair):
        what = f"MTBF {number(1 / block.life.failure_rate, 4)}, MTTR {number(1 / block.life.repair_rate, 4)}"
    else:
        return name
    return f"{name}: {what}" if name else what


def _symbols(system: System) -> tuple[str, str]:
    return ("K", "1 − K") if system.repair else ("p(t)", "q(t)")


def tree_grid(system: System, states: States) -> Grid:
    def branches(block: Block, copies: int, stem: str, indent: str) -> Iterator[tuple[str, Block]]:
        yield stem + (f"{copies} × " if copies > 1 else "") + title_of(block), block
        members = (
            [] if isinstance(block, Part) else runs_of(block) if isinstance(block, Standby) else block.kinds.items()
        )
        for index, (member, count) in enumerate(members, 1):
            last = index == len(members)
            yield from branches(member, count, indent + ("└ " if last else "├ "), indent + ("  " if last else "│ "))

    rows = list(islice(branches(system.top, 1, "", ""), MOST_BRANCHES))
    p, q = ([float(states[block][side][0]) for _, block in rows] for side in (0, 1))
    works, fails = _symbols(system)
    columns = (
        Column("block", [text for text, _ in rows], None),
        Column(works, p, texts=list(map(chance, p, q))),
        Column(fails, q),
    )
    title = "Structure, with long-run availabilities" if system.repair else "Structure"
    if len(rows) == MOST_BRANCHES:
        title += f" (its first {MOST_BRANCHES} lines)"
    return Grid("tree", "Tree", title, columns)


def runs_of(standby: Standby) -> list[tuple[Block, int]]:
    """Its members in their order, each with how many times it comes in a row."""
    return [(member, len(list(run))) for member, run in groupby(standby.members)]


def parts_grid(system: System, ranked: Sequence[Importance], gains: Sequence[float]) -> Grid:
    texts = [chance(part.reliability, part.unreliability) for part in ranked]
    columns = (
        Column("part", [part.part for part in ranked], None),
        Column("units", [part.units for part in ranked]),
        Column(_symbols(system)[0], [part.reliability for part in ranked], texts=texts),
        Column("Birnbaum", [part.birnbaum for part in ranked]),
        Column("gain if perfect", gains),
    )
    return Grid("parts", "Parts", "Parts by importance, for one unit of each", columns)


def cut_text(cut: Cut) -> str:
    return listed([f"{count} × {name}" if count > 1 else name for name, count in Counter(cut.parts).items()], ", ")


def cuts_grid(system: System, cuts: Sequence[Cut]) -> Grid:
    """Cut sets that differ only in which units of a part they take share a row."""
    alike = Counter(cuts)
    columns = [
        Column("fails if these fail", [cut_text(cut) for cut in alike], None),
        Column("units", [len(cut.parts) for cut in alike]),
        Column("probability", [cut.probability for cut in alike]),
    ]
    if len(alike) < len(cuts):
        columns.append(Column("such sets", list(alike.values())))
    title = f"The {MOST_CUTS} likeliest minimal cut sets" if len(cuts) == MOST_CUTS else "Minimal cut sets"
    if system.repair:
        title += ", in the long run"
    return Grid("cuts", "Cuts", title, tuple(columns), extra=len(alike) > 12)
