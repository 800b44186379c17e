"""Entering papers as an officer would, and reading them by their labels and headings."""

import math

from keelwatch.live.papers.believed import BelievedTanks
from keelwatch.live.papers.keeper import PaperKeeper
from keelwatch.live.papers.records import no_papers, within_bounds
from keelwatch_contracts.papers import Papers, PapersState
from keelwatch_contracts.tanks import PLAN, TANKS
from keelwatch_runtime.form import Fields
from keelwatch_services.log_keeper.forms import FORMS
from keelwatch_services.log_keeper.store import ENTRIES


def facts_of(document):
    return {fact.label: fact.value for fact in document.facts}


def rows_of(document, title):
    """The rows of the table whose title starts so, by their first cell, each by its headings."""
    table = next(each for each in document.tables if each.title.startswith(title))
    headings = [column.heading for column in table.columns]
    return {row[0]: dict(zip(headings, row, strict=True)) for row in table.all_rows}


def table_54b(density_kg_m3, temperature_c):
    """The volume correction of fuel oils, by the equation of ASTM D1250-80."""
    rise = (186.9696 / density_kg_m3**2 + 0.4862 / density_kg_m3) * (temperature_c - 15)
    return math.exp(-rise * (1 + 0.8 * rise))


def typed_rows(name, *each):
    return {f"{name}.{n}.{key}": text for n, row in enumerate(each) for key, text in row.items()}


class Desk:
    """The log keeper's papers on a rig, worked through the page's own forms."""

    def __init__(self, ship, rig):
        self.ship, self.rig, self.clock = ship, rig, rig.clock
        self.tanks = BelievedTanks(ship, rig.clock)
        self.keeper = PaperKeeper(ship, rig.clock, self.tanks)
        self.papers = no_papers(rig.clock.now())
        self._rig_hears, rig.hear = rig.hear, self._hear

    def _hear(self, topic, message):
        self._rig_hears(topic, message)
        if topic is PLAN:
            self.keeper.plan = message
        elif topic is TANKS:
            self.tanks.add(message)
            self.keeper.remember()
            if stability := getattr(self.rig, "last", None):
                self.keeper.hear_stability(stability)

    def enter(self, form, more=None, **typed):
        """Gives the warnings. The papers go through their stored form, as over a restart."""
        entry = self._entry(form, typed | (more or {}))
        papers, warnings = ENTRIES[entry.request](self.keeper, self.papers, entry.message)
        self.papers = Papers.model_validate_json(within_bounds(papers).model_dump_json())
        return list(warnings)

    def preview_ullages(self, more=None, **typed):
        entry = self._entry("ullages", typed | (more or {}))
        return self.keeper.preview_ullages(self.papers, entry.message)

    def _entry(self, form, typed):
        (entry,) = FORMS.by_name[form](Fields(typed, self.ship, "Mate", self.clock.now()))
        return entry

    def withdraw(self, record):
        return self.enter("withdraw-record", id=str(record.id))

    @property
    def state(self):
        life = {"time": self.clock.now(), "valid_for_s": 10}
        return PapersState.model_validate(life | self.keeper.state(self.papers))
