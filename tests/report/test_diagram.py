import random

import pytest

from reltui.core.systems.blocks import Group, Part, Standby
from reltui.report.model.diagram import diagram_of
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.lines import plain, width_of
from tests.tui.driving import using

PUMP, GAUGE, MAINS = Part("pump", 0.9), Part("gauge", 0.9), Part("mains", 0.9, shared=True)


def series(*members, name=""):
    return Group(name, len(members), members)


def drawn(top, weakest="", width=76, glyphs=Glyphs.UNICODE):
    return [plain(line) for line in diagram_lines(diagram_of(top, weakest), width, glyphs)]


def test_each_kind_of_block_and_the_weakest_part():
    top = series(
        MAINS, Group("", 1, (PUMP, series(PUMP, GAUGE))), Group("", 2, (GAUGE,) * 3), Standby("", (PUMP, PUMP))
    )
    assert drawn(top, "gauge")[:3] == [
        "─[mains*]─┬─[pump]───────────┬─┬─[gauge !]─┬─2/3─┬─[pump]─┬─",
        "          └─[pump]─[gauge !]─┘ ├─[gauge !]─┤     └/[pump]─┘",
        "                               └─[gauge !]─┘",
    ]
    assert drawn(Group("", 1, (PUMP, PUMP)), glyphs=Glyphs.ASCII) == ["-+-[pump]-+-", " +-[pump]-+"]


def test_a_large_system_folds_into_its_named_blocks():
    line = series(*[PUMP, GAUGE] * 3, name="line")
    lines = drawn(series(Group("", 1, (line, line)), line), "gauge")
    assert lines[0] == "─┬─[[line !]]─┬─[[line !]]─" and lines[3:5] == ["line:", "─" + "[pump]─[gauge !]─" * 3]


def test_of_thousands_the_weakest_is_drawn_and_the_rest_are_counted():
    text = "\n".join(drawn(Group("", 500, tuple(Part(f"p{n}", 0.9) for n in range(1000))), "p777"))
    assert "[p777 !]" in text and "and 989 others" in text and "500/1000" in text
    assert "and 4998 more" in "\n".join(drawn(Group("", 1, (PUMP,) * 5000)))


@pytest.mark.parametrize("seed", range(30))
def test_any_system_fits_the_width_and_shows_every_part(seed):
    draw, parts = random.Random(seed), []

    def block(depth):
        if not depth or draw.random() < 0.25:
            parts.append(Part(f"насос{len(parts)}x", 0.9))
            return parts[-1]
        members = tuple(block(depth - 1) for _ in range(draw.randint(1, 4)))
        return Group(draw.choice(["", f"g{draw.random():.4f}"]), draw.randint(1, len(members)), members)

    top, width, glyphs = block(3), draw.choice([44, 76, 150]), draw.choice(list(Glyphs))
    lines = drawn(top, width=width, glyphs=glyphs)
    assert max(map(width_of, lines)) <= width
    assert all("\n".join(lines).count(glyphs.say(part.name)) == 1 for part in parts)


async def test_the_diagram_is_on_screen_and_in_saved_reports(run):
    async with using() as user:
        await user.press("8")
        user.app.screen.views.wanted = "diagram"
        assert "[gauge !]" in await user.press("ctrl+g", "shift+f2")
    for name in ("out.md", "out.txt"):
        run(f"system --time 5 --ascii --output {name}", "a = 0.9\nb = 0.8\nsystem = series(a, b)")
        assert "-[a]-[b !]-" in (run.folder / name).read_text()
