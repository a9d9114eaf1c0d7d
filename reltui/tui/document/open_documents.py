"""The documents of all the analyses, each opened when it is first needed."""

from dataclasses import replace
from functools import cached_property

from reltui.analyses import analysis
from reltui.core.laws import LAWS
from reltui.reading.typed.units import DEFAULT_UNIT
from reltui.tui.document.data_sets import DataSets, differ_in_data, have_one_file
from reltui.tui.document.document import Document
from reltui.tui.document.readings import Readings
from reltui.tui.document.saved_inputs import MOST_SAVED_PINS
from reltui.tui.document.store import Store


class OpenDocuments:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._documents: dict[str, Document] = {}
        self._last_law: Document | None = None

    def __getitem__(self, name: str) -> Document:
        if name not in self._documents:
            self._documents[name] = Document(name, self._store, self._data_sets if analysis(name).table else None)
        return self._documents[name]

    @cached_property
    def _data_sets(self) -> DataSets:
        return DataSets(self._store)

    def with_own_data(self, since: int = 0) -> list[Document]:
        """One document for each of the user's data sets, the latest first."""
        found: list[Document] = []
        for document in (self[name] for name in self._data_sets.changed_since(since)):
            has_rows = document.inputs.path or document.inputs.table
            if has_rows and not any(self.share_data(document, other) for other in found):
                found.append(document)
        return found

    def share_data(self, one: Document, other: Document) -> bool:
        return self._data_sets.are_one(one.name, other.name) or have_one_file(one.inputs, other.inputs)

    def catch_up(self, document: Document) -> Document | None:
        """Take the latest data set that is for this document too, and return the document that it came from.

        Only an example, an empty table or an unedited file gives way to other data, and a file only to a file.
        """
        if not document.analysis.table:
            return None
        from reltui.reading.recognise import readers_of

        own = document.inputs
        newer = self.with_own_data(since=self._data_sets[document.name].looked)
        self._data_sets.looked(document.name)
        for source in newer:
            same, theirs = self.share_data(document, source), source.inputs
            gives_way = own.example or (theirs.path if own.path else not own.table)
            if same or (gives_way and document.name in readers_of(source.name, theirs.table)):
                document.take_data_of(source, same)
                return source if differ_in_data(own, document.inputs) else None
        return None

    @cached_property
    def readings(self) -> Readings:
        return Readings(self._store)

    def turn_to(self, name: str) -> Document:
        """The document for a screen that opens. Pinned curves follow the user from one law to the next."""
        document, last = self[name], self._last_law
        if name not in LAWS:
            return document
        self._last_law = document
        if last and last is not document:
            # A pin with no law was saved when pins stayed on their own screen.
            origin = {"law": last.name, "unit": last.inputs.unit or DEFAULT_UNIT}
            carried = [origin | dict(pin) for pin in last.inputs.pins]
            pins = (*(pin for pin in document.inputs.pins if "law" not in pin), *carried)[:MOST_SAVED_PINS]
            if pins != document.inputs.pins:
                document.amend(replace(document.inputs, pins=pins))
        return document
