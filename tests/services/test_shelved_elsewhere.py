"""A shelved alarm does not pass for an ordinary one at the office, the panel or in the papers."""

import pytest

from keelwatch_contracts.alarms import ALARMS, AlarmEvent, Priority
from keelwatch_runtime.rule import AlarmKind
from keelwatch_services.alarm_logic import metrics, reports
from keelwatch_services.alarm_logic.states import AlarmStates
from keelwatch_services.alert_panel.alerts import Alerts
from keelwatch_services.fleet_uplink.summary import Summariser
from tests.support.clock import HandClock
from tests.support.ships import barge

FULL = AlarmKind("full", Priority.ALARM, "", "", off_delay_s=0)
SHELVED = "Shelved by mate, 60 min left (gauge faulty): Tank A is full"


@pytest.fixture
def ship(tmp_path):
    return barge(tmp_path)


class Shelving:
    """With the alarms as they were before it, when acknowledged."""

    def __init__(self):
        self.clock, self.events = HandClock(), []
        self.states = AlarmStates({"full": FULL}, self.clock, self._record)
        self.states.weigh(FULL.present("A", "Tank A is full"))
        self.states.acknowledge(("full", "A"), "mate")
        self.before = self.states.message()
        self.states.shelve(("full", "A"), "mate", "gauge faulty", 3600)

    def _record(self, change, alarm, operator):
        keys = {"id": "", "sequence": len(self.events) + 1, "operator": operator}
        self.events.append(AlarmEvent(time=self.clock.now(), change=change, alarm=alarm, **keys))


def test_the_office_is_told_at_once_and_still_counts_it_as_active(ship):
    shelving = Shelving()
    summariser = Summariser(ship, shelving.clock, 60)
    summariser.hear(ALARMS, shelving.before)
    reported = summariser.alarm_states()
    summariser.hear(ALARMS, shelving.states.message())
    alarms = summariser.summary(0, 0).alarms
    assert summariser.alarm_states() != reported
    assert (alarms.active, alarms.unacknowledged, alarms.listed[0].text) == (
        {"alarm": 1},
        0,
        SHELVED,
    )
    shelving.states.weigh(FULL.gone("A"))
    summariser.hear(ALARMS, shelving.states.message())
    alarms = summariser.summary(0, 0).alarms
    assert (alarms.active, alarms.unacknowledged, alarms.listed[0].text) == ({}, 0, SHELVED)


def test_the_panel_has_it_as_active_and_quiet_and_says_why():
    shelving, alerts = Shelving(), Alerts()
    alerts.follow(shelving.before.alarms, shelving.clock.now())
    [alert] = alerts.follow(shelving.states.message().alarms, shelving.clock.now())
    assert (alert.state, alert.description) == ("A", "Shelved: Tank A is full")


def test_the_metrics_count_it_as_shelved_and_as_active(ship):
    samples = set(metrics._board(Shelving().states.message(), ship))
    assert samples >= {
        ("alarms_active", 1, "alarm"),
        ("alarms_shelved", 1),
        ("alarm_shelved_seconds", 3600, "full", "A", "alarm"),
    }


def test_the_journal_report_names_the_shelving_and_its_end(ship):
    shelving = Shelving()
    shelving.clock.advance(3600)
    shelving.states.tick()
    now = shelving.clock.now()
    rows = reports.document(ship, now, now, shelving.events).tables[0].rows
    assert [(row[2], row[6], row[7]) for row in rows[2:]] == [
        ("shelved", SHELVED, "mate"),
        ("shelf time up", "Tank A is full", None),
    ]
