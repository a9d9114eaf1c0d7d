"""The words that people use in their tables. This is only data: `headers.py` and `status_words.py` match it."""

from typing import NamedTuple


class Entry(NamedTuple):
    """A header has a meaning if it is one of `names`, or has one of `keywords` and otherwise only `modifiers`.

    `weak` names give way to any other. In a `timed` entry, a unit or a word for time may be a modifier too.
    """

    names: str
    keywords: str = ""
    modifiers: str = ""
    weak: str = ""
    timed: bool = False


# Words that are taken off the front of a header. They say that it counts something.
HOW_MANY = (
    "total number of, total no of, number of, no of, nr of, num of, n of, # of, qty of, quantity of, count of, "
    "number, num, nr, no, qty, n, #, anzahl der, anzahl, количество, кол во, число"
)
STOP_WORDS = "the of in at to or on by for per is has was в до на по при с bis zum de"
TIME_WORDS = "time times age life date datetime timestamp время времени наработка дата zeit datum"

_THINGS = (
    "units items parts pieces pcs specimens samples devices components cases observations obs records subjects "
    "изделий образцов элементов объектов экземпляров приборов устройств штук шт stück"
)
_FAULTS = (
    "failures failure faults fault defects defect errors error bugs bug fails issues breakdowns incidents events "
    "crashes отказов отказы ошибок ошибки дефектов ausfälle fehler"
)
_FOUND = (
    "found detected reported observed discovered logged raised opened count number no total software "
    "обнаружено найдено выявлено всего"
)
_EQUIPMENT = "unit item part component device specimen sample pump bearing motor valve lamp fan engine machine drive"
METERS = "meter odometer odo reading counter hobbs hourmeter smu smr tsn mileage показания счетчика пробег"
_METER = f"{METERS} serial"
_NAMED = "id no nr num number name # code tag sn номер"

HEADERS = {
    "time": Entry(
        "time, times, t, hours, hrs, h, cycles, life, lifetime, km, miles, mileage, distance, duration, days, weeks, "
        "months, years, minutes, seconds, revolutions, ttf, time to failure, failure time, failure times, "
        "operating time, operating hours, run time, runtime, uptime, running time, running hours, time to f or s, "
        "state end time, futime, survtime, survival time, stime, nf, наработка, наработка до отказа, "
        "наработка на отказ, время, время работы, время отказа, время до отказа, часы, часов, ч, циклы, пробег, км, "
        "ресурс, срок службы, lebensdauer, laufzeit, betriebsstunden, zeit, ausfallzeitpunkt",
        "time times life lives lifetime lifetimes lifespan age duration durations ttf runtime uptime mileage distance "
        "odometer usage exposure endurance tsn tis mis tenure время наработка наработки пробег ресурс долговечность",
        "operating operation operational op oper run running working work service use used total accumulated test "
        "tested testing failure failures fail failed fracture rupture breakdown removal suspension censoring censored "
        "event survival observed observation actual until till before fatigue engine machine flight unit component "
        "part item power follow up followup current elapsed n nf t f s since new exit out off cpu execution driven "
        "работы отказа испытания испытаний эксплуатации общая общее суммарная разрушения ausfall bruch",
        weak="age, возраст, day, week, month, year, hour, period, день, неделя, месяц, ti",
        timed=True,
    ),
    "period": Entry(
        "day, week, month, quarter, year, period, sprint, день, неделя, месяц, год, woche",
        "week sprint",
        "test calendar no #",
    ),
    "start": Entry(
        "start, from, begin, lower, left, time from, t1, t start, tstart, time1, time 1, last inspected, "
        "last inspection, last good, last ok, last pass, previous inspection, failed after, ltime, xl, "
        "начало, от, с, von",
        "start from begin beginning lower left начало начала нижняя",
        "interval period inspection observation endpoint t limit интервала наблюдения граница",
        weak="lower bound, lower limit, left bound, l, lo, low, lb, ll, min, tmin, t min, min time",
        timed=True,
    ),
    "end": Entry(
        "end, to, until, stop, finish, upper, right, time to, t2, t end, tstop, tend, time2, time 2, first failed, "
        "found failed, first found failed, first fail, first bad, failed before, rtime, xr, "
        "конец, до, по, окончание, bis",
        "end stop finish ending upper right конец окончание окончания верхняя",
        "interval period inspection observation endpoint t limit интервала наблюдения граница",
        weak="upper bound, upper limit, right bound, u, r, hi, high, ub, ul, max, tmax, t max, max time",
        timed=True,
    ),
    "interval": Entry(
        "interval, intervals, period, range, time interval, δt, δti, δ t, dt, интервал, интервалы, период, "
        "интервал времени"
    ),
    "failures": Entry(
        "failures, failed, failure, fails, faults, defects, errors, bugs, events, deaths, n event, fc, fault, "
        "fehleranzahl, ausgefallen, отказало, отказавших, δn, δni, n δt",
        f"{_FAULTS} failed defective cracked returns failing отказавших отказало",
        f"{_FOUND} {_THINGS} {_EQUIPMENT} new qty quantity interval period week day month weekly daily this n новых",
    ),
    # Such a header may stand over the failures' own numbers or codes.
    "one_failure": Entry("failure, fault, defect, error, bug, issue, отказ, ошибка"),
    "cumulative_failures": Entry(
        "cfc, total failures, cumulative count, running total, total to date, failed by time, failed by time t, "
        "накопленное число отказов",
        "cumulative cum cumul accumulated running date far ytd накопленное накопленные накопл нарастающим kumuliert",
        f"{_FAULTS} {_FOUND} failed so sum число количество итогом",
    ),
    "count": Entry(
        "count, counts, qty, quantity, ni, number in state, freq, frequency, multiplicity, replicates, repeats, "
        "occurrences, qty in state, frequency of occurrence, number of failures or suspensions, количество, кол во, "
        "частота, anzahl, stückzahl, menge, häufigkeit, cantidad, quantité",
        f"count counts qty quantity freq frequency {_THINGS}",
        f"{_EQUIPMENT} number total state group repeat affected",
        weak="n, number, num, units, число",
    ),
    # These may count the row's units, or something that each unit has.
    "per_unit_count": Entry("parts, components, samples, records, observations"),
    "maybe_count": Entry(
        "weights, wt, wts, w, case weight, case weights, amount, size, how many, total, tally, reps, "
        "population, sample size, batch size, lot size, group size, subgroup size, pumps, bearings, motors, valves, "
        "lamps, fans, engines, vehicles, machines, drives, cnt, nb"
    ),
    "at_risk": Entry(
        "at risk, n risk, inspected, tested, on test, exposed, examined, sample size, shipped, sold, geprüft, испытано",
        "risk inspected tested examined",
        f"{_THINGS} total",
    ),
    "withdrawn": Entry(
        "withdrawn, withdrawals, removed, lost, suspended, suspensions, censored, w, n censor, runouts, "
        "снято, снятые, выбыло, приостановлено, приостановки, снято с испытаний",
        "withdrawn withdrawals suspended suspensions suspension censored removed removals taken снятых снято",
        f"{_THINGS} right count qty quantity number interval unfailed off out test",
    ),
    "survivors": Entry(
        "survivors, surviving, survived, working, still working, operating, alive, remaining, unfailed, not failed, "
        "ok, passed, running, still running, still operating, units still operating, units left, исправных, исправно, "
        "работоспособных, осталось, работает",
        "survivors surviving survived working remaining unfailed исправных работоспособных",
        f"{_THINGS} still end",
    ),
    "suspension_times": Entry(
        "without failure, time without failure, still running, still running at",
        "suspension suspensions suspended censored survivors runouts",
        "right",
        timed=True,
    ),
    # Under the first of these three a 1 means failed; under the next, suspended; under the last, tools disagree.
    "means_failed": Entry(
        "status, state, event, failed, failure, fail, dead, died, death, outcome, result, observed, f s, f or s, "
        "s f, state f or s, fustat, broken, состояние, статус, событие, отказ, отказал, исход, результат, zustand, "
        "ausfall, ausgefallen, ergebnis",
        "status state event failed failure fail death outcome result",
        f"{_EQUIPMENT} vital test final current end observed occurred flag indicator ind code f s suspended",
    ),
    "means_suspended": Entry(
        "censored, right censored, suspended, suspension, survived, running, alive, runout, run out, "
        "цензурировано, цензурирован, приостановлен, приостановлено, работает",
        "censored suspended suspension survived runout running",
        f"{_EQUIPMENT} right still flag indicator obs observation end",
    ),
    "means_either": Entry(
        "censor, cens, censoring, c, flag, indicator, delta, code, cnsr, цензурирование, цензура, признак",
        "censor cens censoring",
        "code flag indicator type status value column var",
    ),
    "indicator": Entry("indicator"),
    "entry": Entry(
        "entry, truncation, left truncation, tl, age at start, initial age, вход, начальная наработка",
        "entry truncation truncated entered",
        "left study observation",
        timed=True,
    ),
    "item": Entry(
        "item, name, unit, device, equipment, component, machine, system, part, asset, id, объект, изделие, "
        "устройство, прибор, элемент, наименование, экземпляр",
        "item unit device equipment component machine system part asset serial specimen sample tag sn изделия образец",
        f"{_NAMED} description",
    ),
    "system": Entry(
        "id, sn",
        "system sys truck vehicle machine engine asset equipment aircraft car bus locomotive unit serial rig "
        "prototype система машина",
        _NAMED,
    ),
    # In a repair log, these head the systems' names too.
    "machine": Entry(
        "pump, compressor, turbine, generator, motor, press, robot, crane, tractor, van, train, printer, server, "
        "насос, maschine"
    ),
    "row_number": Entry(
        "#, no, nr, fn, id, index, i, row, obs, rank, order, номер, no п п, п п",
        "# no nr number num id номер",
        f"{_FAULTS} row test run отказа",
    ),
    "group": Entry(
        "group, category, type, class, kind, group of elements, группа, группа элементов, тип, категория",
        "group category type class",
        "equipment element elements component repair item part name",
    ),
    "side": Entry("", "side position hand location wheel eye direction sex gender сторона", "mounting"),
    "mode": Entry(
        "",
        "mode cause reason mechanism причина",
        "failure fail fault removal replacement root code отказа снятия",
    ),
    "unit_name": Entry("unit, units, uom, time unit, time units, unit of measure, ед изм, единица, einheit"),
    "repair": Entry(
        "repair time, repair, time to repair, ttr, downtime, down time, recovery time, restoration time, "
        "время восстановления, время ремонта, простой, время простоя, reparaturzeit, reparaturdauer",
        "repair repairs ttr downtime down outage recovery restoration restore fix восстановления ремонта простоя",
        "duration total actual длительность продолжительность",
        timed=True,
    ),
    "operating": Entry(
        "", "operating operation run running runtime uptime age life mileage odometer ttf наработка", timed=True
    ),
    "between": Entry(
        "interval, intervals, if, tbf, between, interfailure, gap, интервал, интервалы, время между отказами, "
        "наработка между отказами",
        "between interfailure inter interarrival tbf interval gap since между",
        f"{_FAULTS} arrival last previous length cpu execution отказами",
        timed=True,
    ),
    "cumulative": Entry(
        "ft, cumulative, cumulative time, cum time, elapsed, elapsed time, total time, накопленное время, "
        "time from start, from start, time since start, since start, since test start, суммарное время",
        "cumulative cum cumul accumulated elapsed накопленное накопленная накопл суммарная",
        "test testing failure execution cpu operating run",
        timed=True,
    ),
    "installed": Entry(
        "in service, start, started, start date, from, date in, ввод, начало, дата начала, meter start, start meter, "
        "odometer start, start odometer, odometer in, meter in, start reading, initial reading, start year, "
        "in service date, date in service, service date, year in service, put in service, baujahr",
        "installed install installation commissioned commissioning fitted fitting fitment mounted purchased purchase "
        "shipped ship sold sale delivered delivery built manufactured manufacture deployed initial "
        "установки установке установлен установка ввода einbau einbaudatum inbetriebnahme",
        f"{_METER} when new part год эксплуатацию",
        timed=True,
    ),
    "failed_on": Entry(
        "failed, failure, отказ, ausfalldatum",
        "failed failure fail broke claim отказа отказе ausfall",
        f"{_METER} when год",
        timed=True,
    ),
    "last_seen": Entry(
        "end, ended, end date, to, as of, last date, failed or last seen, date out, конец, дата окончания, "
        "последний осмотр, последнее наблюдение, meter end, end meter, odometer end, end odometer, odometer out, "
        "taken out, meter out, end reading, final reading, end year",
        "seen removed removal checked inspected replaced replacement retired decommissioned observed current final "
        "снятия снятии снят осмотра ausbau ausbaudatum",
        f"{_METER} last when failure failed год",
        timed=True,
    ),
    "reported": Entry(
        "date, datum, дата, timestamp, week ending, week of, week starting",
        "created creation opened reported found detected submitted logged failure обнаружения",
        "ts",
        timed=True,
    ),
    "went_down": Entry(
        "", "start started from begin down failed failure начало начала", "malfunction malf repair outage", timed=True
    ),
    "came_back": Entry(
        "to",
        "end ended finish finished up restored repaired completed конец окончание окончания",
        "malfunction malf repair outage back",
        timed=True,
    ),
}

_STAMP = "actual act at on dt ts utc local day event incident work order wo job repair maintenance работ ремонта"
_STOPPAGE = (
    "downtime outage breakdown failure fault malfunction malf malfunct malfunctn stoppage простоя отказа störung "
    "ausfall stillstand"
)
# The headers of a maintenance log. They settle no doubt about any other kind of data.
LOG_HEADERS = {
    "log_down": Entry(
        "störungsbeginn, ausfallbeginn, stillstandsbeginn, ausfalldatum, ausfallzeitpunkt, out of service, time off",
        f"down failed stopped tripped offline occurred occurrence остановки остановка останов {_STOPPAGE}",
        f"{_STAMP} start started begin began from since went machine equipment начало начала beginn",
        timed=True,
    ),
    "log_started": Entry(
        "from, von, с, actstart, startdatum, startzeit, anfang, startdate, starttime, date in",
        "start started begin began beginning начало начала beginn inicio início début debut",
        f"{_STAMP} stop shutdown fecha data hora heure",
        timed=True,
    ),
    "log_reported": Entry(
        "reportdate, meldedatum, gemeldet",
        "reported report created creation opened open raised requested request logged detected notification заявки",
        f"{_STAMP} {_STOPPAGE}",
        weak="date, datum, дата, timestamp, datetime, date time, time, when, ts, время, zeit, uhrzeit, zeitpunkt, "
        "zeitstempel, дата и время, event date, event time, event timestamp, maintenance date, repair date, "
        "incident date, service date, work date, log date, shift date, fecha, data, day",
        timed=True,
    ),
    "log_up": Entry(
        "störungsende, ausfallende, stillstandsende, back in service, return to service, returned to service, time on",
        "up restored restoration restore recovered recovery restart restarted resumed online repaired fixed "
        "восстановления восстановлен пуска пуск устранения behoben",
        f"{_STAMP} back came machine equipment service",
        timed=True,
    ),
    "log_finished": Entry(
        "to, until, bis, по, actfinish, enddatum, endzeit, enddate, endtime, date out, stop, stop time",
        "end ended finish finished completed completion complete resolved resolution cleared done конец окончание "
        "окончания завершения ende fertig fin fim",
        f"{_STAMP} {_STOPPAGE} down stop shutdown fecha data hora heure",
        timed=True,
    ),
    "log_closed": Entry("abgeschlossen", "closed close closure closing закрытия", _STAMP, timed=True),
    "log_downtime": Entry(
        "ausfallzeit, ausfalldauer, stillstandszeit, stillstandsdauer, störungsdauer, stillstand",
        "downtime down outage breakdown stoppage shutdown stop lost простой простоя",
        "duration dur length total actual min minuten std stunden machine equipment длительность продолжительность",
        timed=True,
    ),
    "log_length": Entry(
        "length, elapsed, hours, hrs, minutes, mins, часы, минуты",
        "duration dauer длительность продолжительность durée duracion duración duração",
        f"{_STAMP} total min minuten std stunden failure fault",
        timed=True,
    ),
    "log_asset": Entry(
        "assetnum, equipmentid, machineid, assetid, anlage, инв номер, инвентарный номер",
        "asset equipment equip eq machine vehicle truck turbine aircraft pump monitor оборудование оборудования станок "
        "агрегат машина maschine equipo equipamento máquina maquina équipement",
        f"{_NAMED} description наименование",
    ),
    "log_place": Entry(
        "functional location, work center, work centre, technischer platz",
        "line location station service host server линия linie",
        f"{_NAMED} production",
    ),
    "log_kind": Entry(
        "worktype, auftragsart, wartungsart, instandhaltungsart, meldungsart, вид работ, вид работы, тип работ, "
        "вид ремонта, тип ремонта, вид обслуживания, вид простоя, тип простоя, вид то, planned unplanned, pm cm, "
        "kind, kind of work, "
        + ", ".join(
            f"{thing} {sort}, {sort} of {thing}"
            for thing in ("work", "order", "work order", "wo", "maintenance", "maint", "job", "activity")
            for sort in ("type", "class", "category")
        ),
        "type category class art typ вид тип tipo",
        "downtime outage stop stoppage event service task repair code",
    ),
    "log_planned": Entry("", "planned scheduled preventive плановый geplant", "flag downtime maintenance stop"),
    "log_unplanned": Entry("", "unplanned unscheduled breakdown corrective внеплановый ungeplant", "flag indicator"),
    "log_cause": Entry(
        "ursache, grund, störgrund, störungsursache, ausfallursache, fehlerursache, failurecode, problemcode",
        "cause reason причина causa motivo",
        f"{_STOPPAGE} root code name category description stop down primary",
    ),
    "log_fault": Entry(
        "",
        "failure fault problem issue defect error alarm component неисправность fehler",
        "mode code type category class name description failed",
    ),
    "log_order": Entry("wonum, workorder, auftrag", "wo order ticket наряд наряда заявка", f"{_NAMED} work"),
    "log_stage": Entry("", "status state stage статус состояние", "work order wo job ticket заявки"),
}
HEADERS |= LOG_HEADERS
# A date with one of these in its header is not when the work was done.
INTENDED = "due target scheduled sched schedule planned plan next last expected estimated updated modified deadline"

# The last words of two like headers that mark a unit's entry and its exit, as in "Age in" and "Age out".
ENTRY_AND_EXIT = {"in": "out", "on": "off"}

# A header with one of these is about something else than the unit's own life or failures.
UNRELATED = (
    "previous prev prior past earlier mean average avg median rate repair down downtime outage labor labour wait "
    "warranty design rated expected planned target limit remaining cost price rank probability percent per "
    "temperature temp load stress hold dwell cure lead mtbf mttr mttf install installation severity priority "
    "technicians workers people crew ремонта простоя"
)
# A header with one of these names the groups that the units belong to.
GROUPING = (
    "supplier vendor manufacturer maker brand make lot batch design version revision model material treatment "
    "plant site factory line shift поставщик изготовитель партия lieferant hersteller"
)
# A header with one of these is over remarks, names or conditions, and so over nothing that an analysis needs.
DESCRIBING = (
    "comment comments note notes remark remarks description serial name technician operator voltage volts kv celsius "
    "kelvin fahrenheit humidity pressure примечание комментарий температура bemerkung kommentar"
)
# After one of these, such a word only qualifies the header: "Time under load" is a life.
QUALIFYING = "under since at"
# A header with one of these is about what happened before the record began.
EARLIER = "previous prev prior past earlier"
# A header with one of these may stand over a total.
TOTALLED = "total всего суммарное общее gesamt"
# A column in one of these units counts nothing.
MEASURES = "% hz khz mhz rpm kg lb mm mpa ksi kn kv гц кг мм мпа"

# Things that a life is counted in, beyond the units that convert.
COUNTED_UNITS = (
    "operations actuations starts landings flights rounds shots strokes switchings demands copies pages runs "
    "reversals revs lastwechsel zyklen stunden tage срабатываний включений"
)
MULTIPLIERS = {
    "thousand": "thousand thousands k kilo 1000 1000s x1000 000 000s 103 1e3 тыс тысяч",
    "million": "million millions mega mio mln 106 1e6 1000000 млн",
}

STATES = {
    "failed": "f, fail, failed, failure, fails, dead, died, death, broken, broke, event, exact, uncensored, fracture, "
    "fractured, rupture, ruptured, cracked, breakdown, отказ, отказал, отказала, отказало, о, неисправен, сломан, "
    "разрушен, разрушился, разрушение, ausfall, ausgefallen, defekt, bruch, falla, fallo, panne",
    "suspended": "s, c, susp, suspended, suspension, suspend, censored, cens, censor, right censored, rc, running, "
    "run, working, survived, survivor, surviving, survive, alive, ok, operating, operational, in service, unfailed, "
    "not failed, no failure, no fail, did not fail, non failure, runout, run out, runouts, still running, "
    "still working, still in service, still operating, in operation, en service, in use, "
    "intact, unbroken, not broken, no break, работает, "
    "исправен, исправно, в работе, приостановлен, приостановлено, приостановка, снят, цензурирован, цензурировано, "
    "без отказа, нет отказа, не отказал, не разрушился, durchläufer, läuft, in betrieb, intakt, zensiert, censurado",
    # These mean a survivor only beside a word for failure: against "running", "removed" may be the failure.
    "ambiguous": "removed, withdrawn, right, r, ro, pass, passed, good, active, stopped, terminated, end, ended, "
    "end of test, test end, test ended, test stopped, end of observation, retired, lost, healthy, no, none, "
    "preventive, preventive replacement, planned, scheduled, pm, nff, no fault found, serviceable, in field, конец, "
    "окончание, снят с испытаний, ohne befund, scrapped, sold, decommissioned, disposed, written off, "
    "preventively replaced, replaced preventively, planned replacement, scheduled replacement, списан, продан, "
    "stillgelegt, verschrottet",
    "left": "left, left censored, lc, l, failed before, before",
    "interval": "interval, interval censored, ic, i",
    "start": "start, begin, started, start of test, test start, начало",
    "end": "end, ended, stop, stopped, terminated, end of test, end of testing, test end, test ended, test stopped, "
    "end of observation, total test time, now, today, ende, testende, конец, окончание, конец испытаний",
    "true": "1, true, yes, y, t, да, истина, ja, wahr",
    "false": "0, false, no, n, нет, ложь, nein, falsch",
    "tick": "x, х, *, +, ✓, ✔, √",
}

# The events of a repair log, beyond the words in STATES. "upkeep" is preventive maintenance or an inspection.
EVENTS = {
    "failure": "repair, repairs, repaired, replacement, replaced, replace, fault, defect, corrective, cm, "
    "corrective maintenance, corrective repair, unplanned, unscheduled, unplanned repair, unscheduled repair, outage, "
    "trip, down, malfunction, claim, recurrence, ремонт, замена, поломка, reparatur, störung, austausch",
    "end": "e, end of watch, end of service, end of study, end of data, end of history, end of life, observation end, "
    "last seen, last observed, last reading, current, current age, current hours, current reading, as of, retired, "
    "retirement, scrapped, sold, decommissioned, withdrawn, out of service, eos, списан, конец наблюдения, stillgelegt",
    "start": "install, installed, installation, commissioned, commissioning, put in service, put into service, "
    "entered service, delivered, delivery, purchased, new, startup, start up, start of observation, start of watch, "
    "ввод, ввод в эксплуатацию, установка, установлен, inbetriebnahme, einbau",
    "upkeep": "pm, preventive, preventive maintenance, preventive replacement, planned, planned maintenance, "
    "scheduled, scheduled maintenance, scheduled service, inspection, inspected, check, oil change, nff, "
    "no fault found, то, осмотр, wartung, inspektion",
}
# Some logs mean a repair by these, so they are asked about.
LIKELY_UPKEEP = "service, maintenance, overhaul"
# These start an observation period if they come first in it, and otherwise end it.
START_OR_END = "s, in service, in operation, в работе, in betrieb"

# The kinds of work in a maintenance log. A word tells inside a longer name too, and a code only by itself.
WORK_WORDS = {
    "corrective": "corrective breakdown breakdowns emergency unplanned unscheduled reactive failure fault forced "
    "malfunction cm аварийный аварийная аварийное авария внеплановый внеплановая внеплановое неплановый отказ поломка "
    "störung ausfall ungeplant ungeplante ungeplanter korrektiv korrektive notfall correctivo corretiva correctif",
    "planned": "preventive preventative planned scheduled predictive inspection calibration lubrication routine "
    "overhaul changeover cleaning pm ppm pdm плановый плановая плановое планово ппр то осмотр профилактика wartung "
    "inspektion geplant geplante geplanter vorbeugend vorbeugende präventiv preventivo preventiva preditiva "
    "préventif",
}
WORK_CODES = {
    "corrective": "em, bd, bm, rm, corr, emer, repair, trip, ремонт, ар, reparatur, instandsetzung",
    "planned": "prev, insp, cal, cbm, condition based, sm, техобслуживание, техническое обслуживание, то1, то2, то3",
}
NEGATIONS = "not non un no не nicht"
CANCELLED = (
    "cancelled, canceled, cancel, can, cncl, void, voided, rejected, duplicate, deleted, отменен, отменена, отменено, "
    "отклонена, storniert, abgelehnt, cancelado, cancelada"
)
# The states in a log of changes. The time in an "unwatched" one is neither uptime nor downtime.
ASSET_STATES = {
    "up": "up, online, on, running, run, ok, operating, operational, working, available, in service, restored, "
    "recovered, producing, production, idle, standby, started, работа, работает, в работе, пуск, läuft, betrieb, "
    "in betrieb",
    "down": "down, offline, failed, failure, fault, faulted, error, breakdown, broken, outage, tripped, unavailable, "
    "out of service, отказ, авария, простой, störung, ausfall",
    "unwatched": "paused, pause, unknown, no data, pending, not monitored, maintenance, пауза, неизвестно, unbekannt",
}

# Two values that may be a failure and a survivor, though neither says so alone.
OPPOSITES = "d a, u c, x o, down up, complete incomplete, replaced original"

# The labels of figures that were computed from the table's rows.
TOTALS = "total totals subtotal sum итого итог всего сумма σ summe gesamt"
STATISTICS = (
    "mean average avg median sd std stdev stddev st standard deviation variance var count n min minimum max maximum "
    "range cv mtbf mttf mttr beta eta β η shape scale slope b10 weibull среднее средняя медиана ско дисперсия "
    "количество минимум максимум mittelwert mittel standardabweichung anzahl"
)
# These also name people, grades and settings.
EVERYDAY_STATISTICS = "min max minimum maximum standard std st range var"
BESIDE_STATISTICS = "grand sub overall all sample arithmetic value dev error parameter значение отклонение"
