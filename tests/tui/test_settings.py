import pytest

from reltui import InputError
from reltui.tui.app import Reltui
from reltui.tui.config import config_folder
from reltui.tui.themes import load_themes
from tests.tui.driving import using


def write(name, text):
    (path := config_folder() / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def contrast(one, other):
    """The contrast ratio of WCAG 2."""

    def luminance(colour):
        channels = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    darker, lighter = sorted(map(luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize(("name", "least"), [("dark", 4.5), ("light", 4.5), ("colourblind", 4.5), ("projector", 7)])
def test_text_stands_out_from_its_ground(name, least):
    theme = load_themes()[0][name]
    for colour in (theme.foreground, theme.muted, theme.accent, theme.warning, theme.error, *theme.series):
        assert contrast(colour, theme.background) >= least, colour
    assert contrast(theme.border, theme.background) >= 3


def test_the_terminal_theme_names_no_colour_of_its_own():
    assert "#" not in repr(load_themes()[0]["terminal"])


async def test_a_theme_is_switched_live_and_remembered():
    async with using() as user:
        await user.press("1", "f3", "down", "enter")
        grounds = {
            segment.style.bgcolor.name
            for strip in user.app.screen._compositor.render_strips()
            for segment in strip
            if segment.text
        }
        assert grounds == {"#fafaf7"}
    assert Reltui().colours.name == "light"
    with pytest.raises(InputError, match="projector"):
        Reltui(theme="pink")


async def test_a_bad_theme_is_named_with_its_cause_and_blocks_nothing():
    write("themes/mine.toml", 'version = 1\nbase = "light"\naccent = "#00f"')
    write("themes/broken.toml", 'accent = "bleu"')
    async with using(theme="mine", size=(300, 24)) as user:
        assert "broken.toml" in user.text and "'bleu'" in user.text
        assert (user.app.colours.accent, user.app.colours.background) == ("#0000ff", "#fafaf7")
        assert "0.366444" in await user.press("1")


async def test_keys_can_be_changed():
    write("keys.toml", 'version = 1\nnext_view = ["f12", "ctrl+t"]')
    async with using() as user:
        text = await user.press("1", "ctrl+g", "f12", "ctrl+t")
        assert "Density ω(t) (/h)" in text and "f12 View" in text and "Pin" not in text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('sav = "f2"', "not an action"),
        ('save = "control-s"', "not a key"),
        ("save =", "line 1"),
        ("version = 2", "version"),
    ],
)
async def test_a_bad_key_file_is_named_with_its_cause(text, cause):
    write("keys.toml", text + "\n")
    async with using(size=(400, 24)) as user:
        assert "keys.toml" in user.text and cause in user.text
        assert "^s Save" in await user.press("1")
