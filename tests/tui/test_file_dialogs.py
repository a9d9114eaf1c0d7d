from pathlib import Path

import pytest

from reltui.tui.screens.dragged_path import path_in
from tests.tui.driving import using


@pytest.mark.parametrize(
    ("system", "dragged", "path"),
    [
        ("linux", r"my\ data\ \(2\).csv ", "my data (2).csv"),
        ("linux", r"'/a/it'\''s here.csv' ", "/a/it's here.csv"),
        ("linux", "'it's.csv'", "it's.csv"),
        ("linux", '"my data.csv"', "my data.csv"),
        ("linux", "it's mine.csv", "it's mine.csv"),
        ("linux", "file:///a/my%20d%C3%A4ta.csv", "/a/my däta.csv"),
        ("linux", "file://elsewhere/a.csv", "file://elsewhere/a.csv"),
        ("linux", r"C:\data\new.csv", r"C:\data\new.csv"),
        ("win32", r"C:\data\(old)\ a.csv", r"C:\data\(old)\ a.csv"),
        ("win32", r'"\\server\my data\a.csv"', r"\\server\my data\a.csv"),
        ("win32", r"& 'C:\it''s\a.csv'", r"C:\it's\a.csv"),
        ("win32", "file:///C:/my%20data.csv", "C:/my data.csv"),
        ("win32", "file://server/share/a.csv", "//server/share/a.csv"),
    ],
)
def test_a_dragged_path(monkeypatch, system, dragged, path):
    monkeypatch.setattr("sys.platform", system)
    assert path_in(dragged) == path


async def test_a_dragged_file_opens_even_after_an_offered_folder_and_a_backslash_may_be_a_names_own():
    Path("in").mkdir()
    for name, time in (("in/my data.csv", 71), ("other.csv", 72), (r"a\ b.csv", 73)):
        Path(name).write_text(f"repair time\n{time}\n")
    async with using() as user:
        assert "takes 71" in await user.press("5", "ctrl+n", "ctrl+n", "ctrl+o", r"=in/my\ data.csv ", "enter")
        assert "takes 72" in await user.press("ctrl+o", f"='{Path('other.csv').resolve()}'", "enter")
        assert "takes 73" in await user.press("ctrl+o", "ctrl+u", r"=a\ b.csv", "enter")


async def test_a_title_and_author_are_asked_for_and_kept_for_the_next_save():
    async with using() as user:
        shown = await user.press("1", "ctrl+s", "up", "enter", "=Lab 1", "enter", "=Ann", "enter")
        assert "Lab 1, by Ann" in shown and "Saved weibull.md" in await user.press("enter")
        await user.press("ctrl+s", "down", "enter")
    assert Path("weibull.md").read_text().startswith("# Lab 1\n\nAnn\n")
    assert "<title>Lab 1</title>" in Path("weibull.html").read_text()
