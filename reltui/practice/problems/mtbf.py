"""MTBF, repair time and availability from the records of like machines."""

from reltui.practice.dice import Dice
from reltui.practice.problem import Answers, Problem, Quantity, Slip, added, as_csv, row
from reltui.report.model.digits import number
from reltui.report.model.report import Step, step

# The machines, one's short name, and a typical MTBF and repair time in hours.
_MACHINES = (
    ("haul trucks", "Truck", 120, 6),
    ("milling machines", "Machine", 350, 5),
    ("air compressors", "Compressor", 600, 9),
    ("tower cranes", "Crane", 280, 7),
    ("packing lines", "Line", 90, 3),
    ("diesel locomotives", "Locomotive", 450, 12),
    ("radar stations", "Station", 220, 4),
)
_WORDINGS = (
    "{Count} {machines} of one type were watched in service. Each was repaired after every failure and put back to "
    "work. Their logs give these totals:",
    "A maintenance department looks after {count} identical {machines}. For each it has added up the hours of "
    "operation, the failures and the hours spent on their repair:",
    "The table sums up the service records of {count} {machines} of the same model. Every failure was followed by "
    "one repair.",
)


class Mtbf(Problem):
    analysis = "mtbf"
    quantities = (
        Quantity("mtbf", "MTBF", "pooled.mtbf", "h"),
        Quantity("mttr", "Repair time MTTR", "mttr", "h"),
        Quantity("availability", "Availability K", "availability", kind="p"),
    )

    def __init__(self, dice: Dice) -> None:
        machines, name, mtbf, mttr = dice.pick(_MACHINES)
        count, in_words = dice.pick(((3, "three"), (4, "four"), (5, "five")))
        self.failures = dice.shuffled(range(3, 13))[:count]
        if self.failures[-1] == sum(self.failures[:-1]):
            # The last row could be taken for a total.
            self.failures.reverse()
        self.times = [int(dice.about(mtbf * n)) for n in self.failures]
        self.repairs = [int(n * mttr * dice.percent(60, 150)) for n in self.failures]
        numbers = range(1, count + 1)

        self.statement = dice.pick(_WORDINGS).format(count=in_words, Count=in_words.capitalize(), machines=machines)
        self.table = [
            row(name, numbers),
            row("Operating time, h", self.times),
            row("Failures", self.failures),
            row("Repair time, h", self.repairs),
        ]
        self.question = (
            "The operating time does not include repairs. Pool the records, and estimate the mean time between "
            f"failures (MTBF), the mean time to repair (MTTR) and the availability K of one {name.lower()}."
        )
        self.values = {"mttr": f"({added(self.repairs)})/({added(self.failures)})".replace(" ", "")}
        names = (f"{name} {index}" for index in numbers)
        self.data = as_csv(("item", "failures", "time"), *zip(names, self.failures, self.times, strict=True))

    def working(self, found: Answers) -> list[Step]:
        n, mtbf, mttr = sum(self.failures), number(found["mtbf"]), number(found["mttr"])
        return [
            step("Failures in all", "n", added(self.failures), str(n)),
            found.step(
                "mtbf", "Mean time between failures", "MTBF", "Σ operating time/n", f"({added(self.times)})/{n}"
            ),
            found.step("mttr", "Mean time to repair", "MTTR", "Σ repair time/n", f"({added(self.repairs)})/{n}"),
            found.step("availability", "Availability", "K", "MTBF/(MTBF + MTTR)", f"{mtbf}/({mtbf} + {mttr})"),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        count, mtbf, mttr = len(self.failures), found["mtbf"], found["mttr"]
        own_mtbfs = [time / n for time, n in zip(self.times, self.failures, strict=True)]
        own_mttrs = [time / n for time, n in zip(self.repairs, self.failures, strict=True)]
        averaged = "That averages each machine's own mean. Pool the totals instead."
        by_machines = "That divides by the number of machines, not of failures."
        return [
            Slip("mtbf", sum(own_mtbfs) / count, averaged),
            Slip("mtbf", sum(self.times) / count, by_machines),
            Slip("mtbf", 1 / sum(1 / own for own in own_mtbfs), "That is the MTBF of all the machines in series."),
            Slip("mtbf", mtbf + mttr, "That counts the repairs as operating time."),
            Slip("mttr", sum(own_mttrs) / count, averaged),
            Slip("mttr", sum(self.repairs) / count, by_machines),
            Slip("availability", mttr / (mtbf + mttr), "That is the share of the time under repair, not at work."),
            Slip("availability", 1 - mttr / mtbf, "That sets the repairs against the operating time, not the whole."),
        ]
