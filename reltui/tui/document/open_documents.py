"""The documents of all the analyses, each opened when it is first needed."""

from dataclasses import replace
from functools import cached_property

from reltui.core.laws import LAWS
from reltui.reading.typed.units import DEFAULT_UNIT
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
            self._documents[name] = Document(name, self._store)
        return self._documents[name]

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
