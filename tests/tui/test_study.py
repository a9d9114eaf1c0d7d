"""A study in the app: adding to it, changing it, and opening it again."""

import tomllib

import pytest

from reltui.analyses.study.file import Item
from reltui.tui.app import Start
from reltui.tui.document.open_study import OpenStudy
from tests.tui.driving import using

LIVES = "days,status,site\n" + "".join(f"{10 + 7 * n},{'FFS'[n % 3]},{'AB'[n % 2]}\n" for n in range(24))
FIT = "fit lives.csv --unit days --row 3=skip --law weibull --where site=B --strict"


@pytest.fixture
def study(home):
    (home / "work").mkdir()
    (home / "work/lives.csv").write_text(LIVES)
    path = home / "work/q3.reltui"
    path.write_text(f'version = 1\n\n# Mine\n[[analysis]]\ncommand = "{FIT}"\nnote = "Old"\n')
    return path


def commands(path):
    return [one["command"] for one in tomllib.loads(path.read_text())["analysis"]]


async def test_analyses_are_added_ordered_and_reported(home):
    async with using() as user:
        assert "Added as analysis 1" in await user.press("1", "shift+f7", "enter")
        assert "already" in await user.press("shift+f7")
        assert "Added as analysis 2" in await user.press("escape", "8", "shift+f7")
        await user.press("shift+f8", "u", "n", "=Pumps first", "enter", "t", "=Plant", "enter", "=QA", "enter")
        before = (home / "study.reltui").read_text()
        assert ["system" in one for one in commands(home / "study.reltui")] == [True, False]
        await user.press("x")
        assert len(commands(home / "study.reltui")) == 1
        await user.press("ctrl+z")
        assert (home / "study.reltui").read_text() == before
        await user.press("ctrl+s", "=out.md", "enter")
    assert all(part in (home / "out.md").read_text() for part in ("# Plant", "QA", "Pumps first", "Weibull"))


async def test_an_analysis_opens_whole_and_is_updated_in_place(study, home):
    async with using(Start(path="work/q3.reltui")) as user:
        listed = user.app.screen.results.report.data
        assert "time in days" in await user.press("enter")
        assert user.app.screen.report.data["fits"] == listed["fits"] and listed["units"] == 11
        assert "already" in await user.press("shift+f7")
        assert "Updated analysis 1" in await user.press("down", "=50", "shift+f7", "enter")
        assert "--time 50" in await user.press("escape")
        assert sorted(commands(study)[0].split()) == sorted(f"{FIT} --time 50".split())
        assert "# Mine" in study.read_text() and '"Old"' in study.read_text()
        await user.press("ctrl+w", "=copy", "enter")
    assert commands(home / "copy.reltui")[0].startswith("fit work/lives.csv ")


async def test_a_screen_opens_in_the_unit_that_its_command_worked_in(study):
    study.write_text("[[analysis]]\ncommand = \"exponential --rate 1 --time '2 years'\"\n")
    async with using(Start(path="work/q3.reltui")) as user:
        assert "0.135335" in await user.press("enter")


async def test_what_another_program_wrote_is_kept(study):
    async with using(Start(path="work/q3.reltui")) as user:
        study.write_text(theirs := '[[analysis]]\ncommand = "exponential --rate 1"\n\n' + study.read_text()[13:])
        assert "changed by another program" in await user.press("x")
        assert study.read_text() == theirs
        study.write_text(broken := theirs + "oops")
        shown = await user.press("n", "=Kept", "enter")
        assert "not valid TOML" in shown and "Kept" in shown and study.read_text() == broken
        study.write_text(theirs + "# Late\n")
        await user.press("enter")
        assert 'note = "Kept"' in study.read_text() and "# Late" in study.read_text()


def test_what_ran_before_a_cancelling_is_kept_and_can_be_saved(study):
    opened, items, cancelled = OpenStudy(str(study)), (Item("fit lives.csv --by site"), Item(FIT)), []

    def progress(share):
        if cancelled or share > 0.5:
            cancelled.append(share)
            raise TimeoutError

    with pytest.raises(TimeoutError):
        opened.run(items, progress)
    assert opened.outcome(items[1]) is None and len(opened.outcome(items[0]).report.data["groups"]) == 2
