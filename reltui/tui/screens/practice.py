"""The Practice screen: a problem, its answers checked, and its working a step at a time."""

from dataclasses import replace
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Container
from textual.widget import Widget

from reltui.analyses.declaration.fields import choice, read_fields, whole
from reltui.analyses.registry import Entry, find_tab
from reltui.core.errors import InputError
from reltui.practice.checking import RULE, Verdict, check
from reltui.practice.exercise import DEFAULT_SEED, Exercise, exercise
from reltui.practice.topics import TOPICS
from reltui.report.writers.terminal.lines import Line, capitalised, fitted, working_lines, wrapped
from reltui.tui.document.practice_progress import Attempt, PracticeProgress
from reltui.tui.keys import ACTIONS
from reltui.tui.screens.base import FullScreen
from reltui.tui.screens.dialogs import Choice, Dialog
from reltui.tui.widgets import messages
from reltui.tui.widgets.answers import Answers
from reltui.tui.widgets.bars import Header
from reltui.tui.widgets.form import FieldInput, Form
from reltui.tui.widgets.lines import Actions, BlankContainer, Pane, set_border

FIELDS = (
    choice("topic", "Topic", "the topic", list(TOPICS)),
    whole("variant", "Variant", "the variant's number", required=True),
    whole("seed", "Seed", "the seed, if the teacher gave one", 0, default=str(DEFAULT_SEED)),
)
# From this size on, the topics and the rules stand beside the problem.
_ROOMY = (130, 36)


class Practice(FullScreen):
    def __init__(self, entry: Entry, progress: PracticeProgress) -> None:
        super().__init__([("enter", "accent"), (" Check  ", "")])
        self.entry, self.progress, self.manual_page = entry, progress, entry.page
        self.header, self.form, self.answers = Header(entry.title), Form(FIELDS), Answers()
        self.problem = Pane(self._layout_problem, id="problem-text")
        self._guide = Pane(self._layout_guide, id="guide")
        self._guide.can_focus = False
        self._choosing = Container(self.form, id="choosing", classes="pane")
        self.exercise: Exercise | None = None
        # The answers that were checked and not changed since, by their place.
        self._verdicts: dict[int, Verdict] = {}
        self._last_step_row = 0

    def compose(self) -> ComposeResult:
        yield from (self.header, BlankContainer(self._choosing, self.answers, id="top"))
        yield from (BlankContainer(self._guide, self.problem, id="bottom"), self.footer)

    @property
    def _roomy(self) -> bool:
        return self.app.size.width >= _ROOMY[0] and self.app.size.height >= _ROOMY[1]

    def on_resize(self) -> None:
        self.set_class(self._roomy, "roomy")

    def on_mount(self) -> None:
        set_border(self._choosing, [("Exercise", "")])
        self._show_chosen()

    def _show_chosen(self) -> None:
        self.form.fill(self.progress.chosen)
        self._load()
        self.set_focus((self.answers.stops or self.form.stops)[0])

    @property
    def attempt(self) -> Attempt:
        return self.progress.attempt(self.exercise) if self.exercise else Attempt()

    def _load(self) -> None:
        typed = read_fields(FIELDS, self.progress.chosen, "", True)
        errors = {name: error.problem for name, error in typed.errors.items()}
        self.exercise, self._verdicts = None, {}
        if not errors:
            try:
                self.exercise = exercise(**typed.values)
            except InputError as error:
                errors = {error.field: error.problem}
        self.form.show_errors(errors)
        answers = self.exercise.answers if self.exercise else ()
        labels = [f"{one.label}, {one.unit}" if one.unit else one.label for one in answers]
        self.answers.fill(labels, [self.attempt.typed.get(one.name, "") for one in answers])
        # What was right stays marked. A half-typed answer is not called wrong before it is checked.
        self._check_typed()
        self._verdicts = {index: verdict for index, verdict in self._verdicts.items() if verdict.right}
        self.problem.top = 0
        self._redraw()

    def _check_typed(self) -> None:
        for index in range(len(self.answers.stops)):
            if (verdict := self._verdict(index)) is not None:
                self._verdicts[index] = verdict

    def _verdict(self, index: int) -> Verdict | None:
        """None where nothing is typed. What is no number is not right, and the verdict says why."""
        if self.exercise is None or not (text := self.answers.stops[index].value.strip()):
            return None
        try:
            return check(self.exercise, self.exercise.answers[index], text)
        except InputError as error:
            return Verdict(False, f"{capitalised(str(error))}.")

    def _redraw(self) -> None:
        one = self.exercise
        self.answers.mark({index: verdict.right for index, verdict in self._verdicts.items()})
        title = [("Answers", ""), ("  solved", "accent")] if self.attempt.solved else [("Answers", "")]
        set_border(self.answers, title, [("3 significant digits; arithmetic allowed", "muted")])
        solved = sum(self.progress.solved(topic, one.seed, one.variant) for topic in TOPICS) if one else 0
        self.header.aside = f"variant {one.variant}: {solved} of {len(TOPICS)} topics solved" if one else ""
        self.header.show()
        for pane in (self._guide, self.problem, self.footer):
            pane.show()

    def _layout_guide(self, width: int, height: int) -> list[Line]:
        one, say, lines = self.exercise, self.shell.glyphs.say, list[Line]()
        set_border(self._guide, [(f"Topics of variant {one.variant}" if one else "Topics", "")])
        for name, topic in TOPICS.items():
            solved = "solved" if one and self.progress.solved(name, one.seed, one.variant) else ""
            here = one is not None and name == one.topic
            lines.append([(fitted(f" {name}", max(width - 7, 0)), "chosen" if here else ""), (f" {solved}", "accent")])
            lines += wrapped(say(topic.title), width, "muted", "   ", "   ")
        lines += [[], *wrapped(say(RULE), width), [], [("enter ", "accent"), ("Check the answers", "")]]
        for name in ("next_step", "solve", "next_topic", "topics"):
            lines.append([(f"{self.shell.key_for(name):<5} ", "accent"), (ACTIONS[name].title, "")])
        return lines

    def _layout_problem(self, width: int, height: int) -> list[Line]:
        one, glyphs = self.exercise, self.shell.glyphs
        if one is None:
            set_border(self.problem, [], [])
            return []
        stops, steps = self.answers.stops, min(self.attempt.steps, len(one.working))
        verdict = self._verdicts.get(stops.index(self.focused)) if self.focused in stops else None
        title = [(f"! {verdict.said}", "warning")] if verdict and not verdict.right else [(one.title, "strong")]
        hint = f"step {steps} of {len(one.working)}   {self.shell.key_for('page_up')} scrolls back"
        set_border(self.problem, title, [(hint, "muted")] if steps else [])
        width = min(width, 100)
        lines = one.lines(width, glyphs)
        if not steps and self._roomy:
            offer = f"The working has {len(one.working)} steps. {self.shell.key_for('next_step')} shows them here."
            return [*lines, [], [(offer, "muted")]]
        if not steps:
            rule = wrapped(glyphs.say(RULE), width, "muted")
            return [*lines, [], *rule] if len(lines) + 1 + len(rule) <= height else lines
        self._last_step_row = len(lines) + 1 + len(working_lines(one.working[: steps - 1], width, glyphs))
        return [*lines, [], *working_lines(one.working[:steps], width, glyphs)]

    def on_descendant_focus(self) -> None:
        self._choosing.set_class(self.focused in self.form.stops, "active")
        self.answers.set_class(self.focused in self.answers.stops, "active")
        self.problem.show()
        self.footer.show()

    def on_field_typed(self, message: messages.FieldTyped) -> None:
        self.progress.choose(message.field.name, message.text)
        self._load()

    def on_choice_wanted(self) -> None:
        self._pick_topic()

    def on_answers_typed(self, message: Answers.Typed) -> None:
        if self.exercise and message.index < len(self.exercise.answers):
            typed = self.attempt.typed | {self.exercise.answers[message.index].name: message.text}
            self.progress.record(self.exercise, replace(self.attempt, typed=typed))
            if self._verdicts.pop(message.index, None):
                self._redraw()

    def actions(self) -> Actions:
        actions: Actions = {"back": self.shell.close, "next_topic": self._next_topic, "topics": self._pick_topic}
        if isinstance(box := self.focused, FieldInput):
            actions |= {"nudge_up": partial(box.nudge, 1, ""), "nudge_down": partial(box.nudge, -1, "")}
        if self.exercise:
            actions["next_step"] = partial(self._next_step, self.exercise)
            actions["solve"] = partial(self._solve, self.exercise)
            actions |= self.problem.actions()
        return actions

    def _take_topic(self, topic: str) -> None:
        self.progress.choose("topic", topic)
        self._show_chosen()

    def _next_topic(self) -> None:
        topics, current = list(TOPICS), self.progress.chosen["topic"]
        self._take_topic(topics[(topics.index(current) + 1) % len(topics) if current in topics else 0])

    def _pick_topic(self) -> None:
        one, choices, width = self.exercise, [], max(map(len, TOPICS)) + 2
        for name, topic in TOPICS.items():
            solved = one is not None and self.progress.solved(name, one.seed, one.variant)
            choices.append(
                Choice(f"{name:<{width}}{topic.title}", partial(self._take_topic, name), "solved" if solved else "")
            )
        self.shell.show(Dialog("Topics", choices, index=list(TOPICS).index(one.topic) if one else 0))

    def _next_step(self, one: Exercise) -> None:
        """After the last step, the working is put away again."""
        steps = self.attempt.steps + 1 if self.attempt.steps < len(one.working) else 0
        self.progress.record(one, replace(self.attempt, steps=steps))
        self.problem.top = 0
        self.problem.show()
        if steps:
            self.problem.reveal(len(self.problem.lines) - 1)
            self.problem.reveal(self._last_step_row)

    def _solve(self, one: Exercise) -> None:
        shell = self.shell
        shell.documents[one.analysis].replace(one.inputs)
        shell.open_tab(*find_tab(one.analysis, one.inputs.values), back_to=partial(shell.open_entry, self.entry))
        shell.say(
            f"{shell.key_for('back')} returns to the exercise. {shell.key_for('undo')} brings back what was here."
        )

    def _check(self, one: Exercise, index: int) -> None:
        self._check_typed()
        stops = self.answers.stops
        unsolved = [
            place for place in range(len(stops)) if place not in self._verdicts or not self._verdicts[place].right
        ]
        if not unsolved:
            self.progress.record(one, replace(self.attempt, solved=True))
            self.say(f"All right. {self.shell.key_for('next_topic')} goes to the next topic.")
        elif index not in unsolved or index not in self._verdicts:
            self.set_focus(stops[next((place for place in unsolved if place > index), unsolved[0])])
        else:
            stops[index].select_all()
        self._redraw()

    def take_key(self, event: events.Key) -> bool:
        focused = self.focused
        stops: list[Widget] = [*self.form.stops, *self.answers.stops]
        if event.key == "enter" and self.exercise and focused in self.answers.stops:
            self._check(self.exercise, self.answers.stops.index(focused))
            return True
        if event.key in ("tab", "shift+tab"):
            stops.append(self.problem)
        elif event.key not in ("up", "down", "enter"):
            return False
        self.move_focus(stops, event.key)
        return True
