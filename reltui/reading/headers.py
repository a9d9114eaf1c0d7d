"""The names that people give their columns, in English and Russian."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from reltui.reading.units import known_unit

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def words(text: str) -> str:
    """Lower-case words with single spaces between, however they were joined."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    return " ".join(re.findall(r"[^\W_]+", text.casefold().replace("ё", "е")))


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name, and the unit that it gives in brackets, after a comma or as its last word."""
    header = header[:200]
    unit = next(filter(None, map(known_unit, _BRACKETS.findall(header))), "")
    name = words(_BRACKETS.sub(" ", header)) or words(header)
    rest, _, last = name.rpartition(" ")
    if found := known_unit(last) if rest or len(last) > 1 else "":
        return name if name in _ALL else re.sub(r" (in|в)$", "", rest) or name, unit or found
    return name, unit


def names(listed: str) -> frozenset[str]:
    return frozenset(words(name) for name in listed.split(","))


class Role(NamedTuple):
    """A column that an analysis can use. `holds` is "number", "date", "interval" or "text"."""

    name: str
    meaning: str
    known_as: frozenset[str]
    holds: str = "number"

    def match(self, header: str) -> int:
        """3 if the header is one of the role's names, 1 if it holds one among other words, else 0."""
        name = split_header(header)[0]
        if name in self.known_as:
            return 3
        if re.search(r"\b(cum|накопл)", name):
            # A running total is not the thing that it totals.
            return int(
                self.name.startswith("cumulative")
                and self.name.endswith("failures") == bool(re.search("fail|fault|отказ", name))
            )
        padded = f" {words(_BRACKETS.sub(' ', header[:200]))} "
        return int(
            any(
                (len(known) > 3 or known in ("hrs", "ttf", "tbf", "ttr", "qty", "km"))
                and known not in _ONLY_ALONE
                and f" {known} " in padded
                for known in self.known_as
            )
        )


# Too common to mean anything as a part of a longer header: "serial number" is no count.
_ONLY_ALONE = names(
    "number, from, name, type, left, right, число, номер, failure, fail, отказ, value, units, date, дата"
)

TIME = names(
    "time, times, t, hours, hrs, h, cycles, life, lifetime, age, km, miles, mileage, distance, duration, days, weeks, "
    "months, years, minutes, seconds, revolutions, ttf, time to failure, failure time, failure times, operating time, "
    "operating hours, run time, runtime, uptime, running time, running hours, time to f or s, state end time, "
    "наработка, наработка до отказа, наработка на отказ, время, время работы, время отказа, время до отказа, часы, "
    "часов, ч, циклы, пробег, км, ресурс, срок службы, возраст"
)
START = names(
    "start, from, begin, lower, left, start time, time from, interval start, lower bound, t1, t start, "
    "last inspected, last inspection, начало, от, с, начало интервала, время начала"
)
END = names(
    "end, to, until, stop, finish, upper, right, end time, time to, interval end, upper bound, t2, t end, "
    "конец, до, по, окончание, конец интервала, время окончания"
)
INTERVAL = names(
    "interval, intervals, period, range, time interval, δt, δti, δ t, dt, интервал, интервалы, период, интервал времени"
)
FAILURES = names(
    "failures, failed, failure, fails, faults, defects, errors, bugs, events, number of failures, no of failures, "
    "failure count, number failed, n failed, units failed, число отказов, количество отказов, кол во отказов, "
    "отказы, отказов, отказало, число ошибок, ошибки, ошибок"
)
COUNT = names(
    "count, counts, qty, quantity, n, ni, number, number in state, freq, frequency, units, number of units, "
    "количество, кол во, число, шт, частота"
)
WITHDRAWN = names(
    "withdrawn, withdrawals, removed, lost, suspended, suspensions, censored, w, number withdrawn, "
    "снято, снятые, выбыло, приостановлено, снято с испытаний"
)
# Under these a 1 means failed; under the next it means suspended; under the last, tools disagree.
MEANS_FAILED = names(
    "status, state, event, failed, failure, fail, is failed, has failed, dead, died, outcome, result, observed, "
    "f s, f or s, state f or s, состояние, статус, событие, отказ, отказал, исход, результат"
)
MEANS_SUSPENDED = names(
    "censored, is censored, right censored, suspended, suspension, is suspended, survived, running, alive, "
    "цензурировано, цензурирован, приостановлен, приостановлено, работает"
)
MEANS_EITHER = names(
    "censor, cens, censoring, c, censor code, flag, indicator, delta, code, цензурирование, цензура, признак"
)
ENTRY = names("entry, entry age, entry time, age at entry, truncation, left truncation, tl, вход, начальная наработка")
ITEM = names(
    "item, name, unit, device, equipment, component, machine, system, part, asset, id, объект, "
    "изделие, устройство, прибор, элемент, наименование, экземпляр"
)
GROUP = names("group, category, type, class, kind, group of elements, группа, группа элементов, тип, категория")
REPAIR = names(
    "repair time, repair, time to repair, ttr, downtime, down time, recovery time, restoration time, "
    "время восстановления, время ремонта, простой, время простоя"
)
BETWEEN = names(
    "interval, intervals, if, tbf, time between failures, times between failures, between, interfailure time, "
    "inter failure time, interfailure, gap, интервал, интервалы, время между отказами, наработка между отказами"
)
CUMULATIVE = names(
    "ft, cumulative, cumulative time, cum time, elapsed, elapsed time, total time, накопленное время, суммарное время"
)
CUMULATIVE_FAILURES = names(
    "cfc, cumulative failures, cumulative faults, cumulative count, total failures, накопленное число отказов"
)
INSTALLED = names(
    "installed, install, install date, installation, in service, commissioned, start, started, start date, from, "
    "purchased, shipped, sold, дата установки, дата ввода, ввод, установлен, установка, начало, дата начала"
)
FAILED_ON = names(
    "failed, failed on, failure, failure date, date failed, fail date, date of failure, дата отказа, отказ"
)
LAST_SEEN = names(
    "last seen, seen, removed, removal, end, ended, end date, to, last checked, last inspected, as of, last date, "
    "failed or last seen, дата снятия, снят, конец, дата окончания, "
    "дата осмотра, последний осмотр, последнее наблюдение"
)

_ALL = frozenset().union(
    *(
        TIME,
        START,
        END,
        INTERVAL,
        FAILURES,
        COUNT,
        WITHDRAWN,
        MEANS_FAILED,
        MEANS_SUSPENDED,
        MEANS_EITHER,
        ENTRY,
    ),
    *(ITEM, GROUP, REPAIR, BETWEEN, CUMULATIVE, CUMULATIVE_FAILURES, INSTALLED, FAILED_ON, LAST_SEEN),
    names("fn, fc, fault"),
)


def is_known(header: str) -> bool:
    return split_header(header)[0] in _ALL


def is_unit(cell: str) -> bool:
    """Whether a cell could stand in a row of units."""
    bare = cell.strip("()[] .").casefold()
    return bool(known_unit(bare) or (cell[:1] in "([" and cell[-1:] in ")]")) or bare in (
        "-",
        "–",
        "—",
        "шт",
        "pcs",
    )
