"""Choosing the best reading, or asking where no reading is the best."""

from collections.abc import Sequence
from typing import Any

from reltui.core.errors import InputError
from reltui.reading.options import MOST_LISTED, Question, ReadError, as_option, listed, quoted
from reltui.reading.roles.columns import NO_COLUMN
from reltui.reading.roles.layout import LIKELY, SETTLED
from reltui.reading.roles.matcher import Assignment, Pair, Rival, answer_for, meaning_of
from reltui.reading.roles.trials import Figures, Trials, change

Offers = Sequence[tuple[Pair, ...]]


def _question(trials: Trials[Any], question: str, offers: Offers, refusal: str = "") -> Question:
    choices = {answer_for(pairs): meaning_of(pairs) for pairs in offers} | (
        {refusal: "None of these"} if refusal else {}
    )
    return Question(trials.table.prefix + question, "column", list(choices.items()))


def best_assignments(trials: Trials[Any]) -> list[Assignment]:
    """The assignments that share the best evidence, less those that cannot be read or that read alike."""
    if not (found := trials.assignments):
        role, possible = trials.matcher.missing()
        if offers := trials.readable((pair,) for pair in possible):
            raise _question(trials, f"No header names {role.meaning}. Which column is it?", offers)
        missing = f"a column is missing: {role.meaning} ({quoted(role.name)})"
        raise ReadError(f"{trials.table.prefix}{missing}. The columns are: {listed(trials.table.titles)}")
    tied = [one for one in found if one.score == found[0].score and one.layout is found[0].layout][:MOST_LISTED]
    if len(tied) == 1:
        return tied
    kept: list[tuple[Assignment, Figures]] = []
    # The choice between columns that read alike must not depend on their order.
    for one in sorted(tied, key=lambda one: [pair.column.title for pair in one.pairs]):
        figures = trials.figures(one.pairs)
        # A named column is not passed over for a typo, nor any column for blanks that its role allows.
        excused = all(not pair.is_guess or (pair.role.gaps and pair.column.blank.any()) for pair in one.pairs)
        if (figures is not None or excused) and all(change(other, figures or {}) for _, other in kept):
            kept.append((one, figures or {}))
    return [one for one, _ in kept] or found[:1]


def ask_which(trials: Trials[Any], tied: Sequence[Assignment], likely: Offers) -> Question:
    """Ask about the first role in which equal readings differ. Every column that could have it is offered."""
    first = next(pair for pair in tied[0].pairs if any(pair.key not in one.roles.items() for one in tied))
    role, before = first.role, tied[0].pairs[: tied[0].pairs.index(first)]
    equals = {pair.column: (pair,) for one in tied for pair in one.pairs if pair.role is role}
    others = [pair for pair in trials.matcher.could_hold(role, before) if pair.column not in equals]
    offers = [*equals.values(), *trials.readable((pair,) for pair in others), *likely]
    question, offered = f"Several columns could be {role.meaning}. Which is it?", {pairs[0].column for pairs in offers}
    if faulty := [column.title for _, column, _ in others if column not in offered and not column.is_known]:
        question += f" These have cells that would first need correcting: {listed(faulty)}."
    return _question(trials, question, offers)


def ask_whether(trials: Trials[Any], best: Assignment, likely: Offers, rivals: Sequence[Rival]) -> Question:
    """Ask about the likeliest rival. Whatever else the contents allow for its role or its column is offered too."""
    role, column, _ = likely[0][0]

    def related(offers: Offers) -> Offers:
        return [pairs for pairs in offers if pairs[0].column is column or pairs[0].role.family == role.family]

    refusal = {f"{one.role.family}={NO_COLUMN}" for pairs in related(likely) for one in pairs if one.evidence == LIKELY}
    others = related([rival.pairs for rival in rivals if len(rival.pairs) == 1 and not rival.is_question])
    rest = [pair for pair in best.pairs if pair.role.family != role.family]
    allowed = [(pair,) for pair in trials.matcher.candidates(role, rest, needed=True) if pair.evidence == SETTLED]
    question = f"Column {quoted(column.title)} may be {role.meaning}. How is it to be read?"
    if settled := [pair for pair in best.pairs[: len(best.layout.needs)] if pair.column is not column]:
        question += f" So far, {meaning_of(settled)}."
    return _question(
        trials, question, [*related(likely), *trials.readable([*others, *allowed])], "\n".join(sorted(refusal))
    )


def with_remedies(trials: Trials[Any], error: InputError, others: Offers) -> InputError:
    """The fault may be ours, if the table reads well with an unknown column in a role."""
    if isinstance(error, Question) and error.option == "column":
        choices = trials.working_choices(error, trials.options)
        error = Question(error.question, "column", choices) if choices else ReadError(error.question)
    unknown = [pairs for pairs in others if pairs and not pairs[0].column.is_known][:MOST_LISTED]
    if pairs := next(filter(trials.figures, unknown), None):
        option = as_option("column", answer_for(pairs))
        error.args = (f"{str(error).removesuffix('.')}. Or if {meaning_of(pairs)}, give {option}.",)
    return error
