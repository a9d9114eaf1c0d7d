"""Every saved picture is read back, and its ink must lie where the numbers put it."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from reltui.analyses import analysis
from reltui.report.model.chart import Axis, Bars, Chart, series
from reltui.report.model.writeup import Section, Writeup
from reltui.report.writers.files import render
from reltui.report.writers.pictures.line_styles import COLOURS


def is_colour(channels, colour):
    return (np.abs(np.asarray(channels) * 255 - list(bytes.fromhex(colour[1:]))) < 3).all(axis=-1)


def png_ink(content, colour):
    down, across = np.nonzero(is_colour(imread(io.BytesIO(content))[..., :3], colour))
    return np.column_stack([across, -down])


def docx_ink(content, colour):
    archive = zipfile.ZipFile(io.BytesIO(content))
    (name,) = [name for name in archive.namelist() if name.endswith(".png")]
    return png_ink(archive.read(name), colour)


def svg_ink(content, colour):
    places = []
    for element in ElementTree.fromstring(re.search(rb"<svg.*</svg>", content, re.S)[0]).iter():
        # An element with an id is a marker's shape, and is drawn elsewhere.
        if colour.lower() in str(element.attrib).lower() and "id" not in element.attrib:
            for part in element.iter():
                written = " ".join(part.get(name, "") for name in ("d", "points", "x", "y", "cx", "cy"))
                places += map(float, re.findall(r"-?[\d.]+", written))
    return np.reshape(places, (-1, 2)) * [1, -1]


def pdf_ink(content, colour):
    """Follows the page's operators: RG and rg set a colour, m, l and c add to a path, and S, f and B paint it."""
    page = zlib.decompressobj().decompress(content.partition(b"stream\n")[2]).decode("latin-1")
    places, path, numbers, in_colour = [], [], [], {}
    for word in page.split():
        if re.fullmatch(r"-?[\d.]+", word):
            numbers.append(float(word))
            continue
        if word in ("RG", "G", "rg", "g"):
            in_colour["S" if word.isupper() else "f"] = len(word) == 2 and is_colour(numbers[-3:], colour)
        elif word in ("m", "l", "c"):
            path.append(numbers[-2:])
        elif word in ("S", "f", "B", "n"):
            if in_colour.get("f" if word == "B" else word):
                places += path
            path = []
        numbers = []
    return np.reshape(places, (-1, 2))


INKS = {"png": png_ink, "svg": svg_ink, "pdf": pdf_ink, "html": svg_ink, "docx": docx_ink}


def saved(graph, kind):
    weibull = analysis("weibull")
    return render(Writeup([Section(replace(weibull.evaluate(weibull.example()), make_graphs=lambda: [graph]))]), kind)


def within(places, box):
    """As shares of the smallest box that holds the other places."""
    assert len(places) and len(box), "nothing was drawn"
    return (places - box.min(axis=0)) / np.ptp(box, axis=0)


def reaches(places, wanted):
    return np.hypot(*(places - wanted).T).min() < 0.02


@pytest.mark.parametrize("kind", INKS)
def test_a_curve_and_a_point_are_in_the_picture(kind):
    # Without labels there is no legend, whose samples would be ink too.
    drawn = series("", [1, 5, 9], [1, 2, 9]), series("", [3], [7], "points", 1)
    content = saved(Chart("c", "c", "c", Axis("t", 0, 10), Axis("y", 0, 10), drawn), kind)
    curve, point = (INKS[kind](content, colour) for colour in COLOURS[:2])
    assert all(reaches(within(curve, curve), corner) for corner in ([0, 0], [4 / 8, 1 / 8], [1, 1]))
    assert within(point, curve).mean(axis=0) == pytest.approx([2 / 8, 6 / 8], abs=0.02)


@pytest.mark.parametrize("kind", INKS)
def test_bars_are_as_long_as_their_values_with_the_first_on_top(kind):
    ink = INKS[kind](saved(Bars("b", "b", "b", ("a", "b"), (8, 2), ("8", "2")), kind), COLOURS[0])
    across, up = within(ink, ink).T
    assert (across[up > 0.5].max(), across[up < 0.5].max()) == pytest.approx((1, 2 / 8), abs=0.02)


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_a_command_saves_its_own_results(run, kind):
    assert run(f"mtbf --output out.{kind}", "item,failures,time\na,1,100\nb,4,100\n").status == 0
    assert len(INKS[kind]((run.folder / f"out.{kind}").read_bytes(), COLOURS[0])) >= 8
