"""Redraw the manual's pictures from the real app: python -m tests.pictures"""

from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from tests.terminal import Terminal

FOLDER = Path(__file__).parent.parent / "reltui" / "manual" / "pictures"
# Each picture's terminal size, its keys, and a text that shows that it is ready.
PICTURES = {
    "weibull": ((80, 23), ["1"], "0.366444"),
    "empirical": ((100, 30), ["5", "ctrl+g"], "Bathtub"),
    "growth": ((160, 48), ["6"], "4844.88"),
    "fit": ((80, 23), ["7"], "135000 mi"),
    "practice": ((80, 23), ["p", "342/600", "enter", "0.57", "enter"], "That is p"),
}
CELL = (10, 20)
ANSI = {
    "brown": "#c4a000",
    "cyan": "#06989a",
    "green": "#4e9a06",
    "blue": "#3465a4",
    "red": "#cc0000",
    "magenta": "#75507b",
}


def _colour(name, default):
    return default if name == "default" else ANSI.get(name, f"#{name}")


def photograph(terminal):
    """The terminal's screen as an image. Braille is drawn dot by dot, since the font has none."""
    fonts = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    plain, bold = (ImageFont.truetype(fonts / f"DejaVuSansMono{weight}.ttf", 16.6) for weight in ("", "-Bold"))
    assert terminal.text
    screen, (width, height) = terminal.screen, CELL
    image = Image.new("RGB", (screen.columns * width, screen.lines * height))
    draw = ImageDraw.Draw(image)
    cells = [(x * width, y * height, screen.buffer[y][x]) for y in range(screen.lines) for x in range(screen.columns)]
    inks = [
        (_colour(cell.fg, "#d0d0d0"), _colour(cell.bg, "#000000"))[:: -1 if cell.reverse else 1] for *_, cell in cells
    ]
    for (x, y, _), (_, ground) in zip(cells, inks, strict=True):
        draw.rectangle((x, y, x + width, y + height), ground)
    for (x, y, cell), (ink, _) in zip(cells, inks, strict=True):
        if "\u2800" <= cell.data <= "\u28ff":
            for bit, (column, row) in enumerate([(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]):
                if (ord(cell.data) - 0x2800) >> bit & 1:
                    draw.ellipse((x + 1 + 5 * column, y + 1 + 5 * row, x + 3 + 5 * column, y + 3 + 5 * row), ink)
        else:
            draw.text((x, y), cell.data, ink, bold if cell.bold else plain)
    return image


def main():
    FOLDER.mkdir(exist_ok=True)
    for name, (size, keys, ready) in PICTURES.items():
        with Terminal("--fresh", size=size) as terminal:
            terminal.wait_for("in the example")
            for key in keys:
                terminal.press(key)
                terminal.quiet(1)
            terminal.wait_for(ready)
            # The default method drops a colour that few pixels have, such as that of a plot's points.
            photograph(terminal).quantize(96, Image.Quantize.MAXCOVERAGE).save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
