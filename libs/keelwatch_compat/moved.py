"""Where each released name is now.

A module that has moved is `old: new`. One name is `module:name`, and goes before its module's row.
What has been superseded leads to an adapter in this package. Add a row whenever a name moves.
"""

_RUNTIME, _SERVICES, _ADAPTERS = "keelwatch_runtime", "keelwatch_services", "keelwatch_compat"
_ALARMS, _BRIDGE = f"{_SERVICES}.alarm_logic", f"{_SERVICES}.bridge_display"
_LIVE, _LIMITS = "keelwatch.live", "keelwatch.limits"


def _each(old: str, new: str, names: str) -> dict[str, str]:
    """Rows for several modules or names that have moved together."""
    return {old + name: new + name for name in names.split()}


MOVED = {
    # The library: limits have one table, and each word has one meaning.
    "keelwatch.bulk.departure:LEAST_DRAFT_AFT": f"{_LIMITS}:USUAL_DRAFT_AFT.value",
    "keelwatch.bulk.departure:LEAST_DRAFT_FORE": f"{_LIMITS}:USUAL_DRAFT_FORE.value",
    "keelwatch.bulk.departure:MOST_TRIM": f"{_LIMITS}:USUAL_STERN_TRIM.value",
    "keelwatch.bulk.planner:GRAIN_NOTE": "keelwatch.bulk.remarks:GRAIN_NOTE",
    "keelwatch.bulk.programme": "keelwatch.planning.programme",
    "keelwatch.bulk.limits": "keelwatch.stability.hold_limits",
    "keelwatch.liquefaction.declaration:TML_SHARE": f"{_LIMITS}:TML_OF_FLOW_POINT.value",
    "keelwatch.liquefaction.tiers:ALARM_DEG": f"{_LIMITS}:HIGH_LIST.value",
    "keelwatch.liquefaction.tiers:ASSUMED_LIMIT_DEG": f"{_LIMITS}:ASSUMED_EMERGENCY_LIST.value",
    "keelwatch.liquefaction.tiers:ASSUMED_ROLL_DEG": f"{_LIMITS}:ASSUMED_ROLL.value",
    "keelwatch.liquefaction.tiers:LITTLE_RESERVE_DEG": f"{_LIMITS}:LIQUID_CARGO_RESERVE.value",
    "keelwatch.liquefaction.tiers:MUSTER_DEG": f"{_LIMITS}:MUSTER_LIST.value",
    "keelwatch.liquefaction.tiers:WARNING_DEG": f"{_LIMITS}:UNEXPLAINED_LIST.value",
    "keelwatch.liquefaction.water:BILGE_RISE_M": f"{_LIMITS}:BILGE_RISE.value",
    "keelwatch.liquefaction.water:HIGH_BILGE_M": f"{_LIMITS}:BILGE_LEVEL.value",
    "keelwatch.liquefaction.water:MOISTURE_RISE_PCT": f"{_LIMITS}:MOISTURE_RISE.value",
    "keelwatch.manoeuvring.motion:Order": "keelwatch.manoeuvring.motion:HelmOrder",
    "keelwatch.manoeuvring.plan:ARRIVAL_ANGLE_DEG": f"{_LIMITS}:ARRIVAL_ANGLE.value",
    "keelwatch.manoeuvring.plan:ARRIVAL_RANGE_M": f"{_LIMITS}:ARRIVAL_RANGE.value",
    "keelwatch.manoeuvring.plan:ARRIVAL_SPEED_M_S": f"{_LIMITS}:ARRIVAL_SPEED.value",
    "keelwatch.manoeuvring.prediction:predict": f"{_ADAPTERS}.approach:predict",
    "keelwatch.manoeuvring.verdict:Verdict": "keelwatch.manoeuvring.verdict:GoNoGo",
    "keelwatch.ship.particulars:Loading": "keelwatch.ship.particulars:CargoHandling",
    "keelwatch.stability.criteria:Gap": "keelwatch.doubts:Doubt",
    "keelwatch.stability.rules:LEAST_GM_M": f"{_LIMITS}:GM.value",
    "keelwatch.tanks.plan:HIGH_PCT": f"{_LIMITS}:HIGH_LEVEL.value",
    "keelwatch.tanks.plan:OVERFILL_PCT": f"{_LIMITS}:OVERFILL.value",
    **_each(
        "keelwatch.bulk.bounds:",
        f"{_ADAPTERS}.bounds:",
        "AT_LEAST AT_MOST Bound deepest load_line mass_bounds masses_by_draft",
    ),
    **_each(
        "keelwatch.bulk.bounds:", "keelwatch.planning.bounds:", "SCALES Bounds Fault girder verdict"
    ),
    **_each(
        "keelwatch.bulk.tonnages:",
        f"{_ADAPTERS}.bounds:",
        "add_ballast tidy_ballast_t without_slivers",
    ),
    "keelwatch.bulk.tonnages:BREACH_COST": "keelwatch.planning.optimiser:BREACH_COST",
    "keelwatch_contracts.approach:Verdict": "keelwatch_contracts.approach:GoNoGo",
    "keelwatch_sim.catalogue:demo_ships": "keelwatch.ship.demo:demo_ships",
    # Calculations have left the runtime and the services for the library.
    f"{_RUNTIME}.cargo_plan": f"{_LIVE}.tanks.plan",
    f"{_RUNTIME}.hold_plans": f"{_LIVE}.holds.messages",
    f"{_RUNTIME}.signals": f"{_LIVE}.signals",
    f"{_RUNTIME}.stability": f"{_LIVE}.stability.messages",
    f"{_RUNTIME}.tanks": f"{_LIVE}.tanks.states",
    **_each(f"{_SERVICES}.approach_guidance.", f"{_LIVE}.approach.", "navigator site"),
    f"{_SERVICES}.approach_guidance.pilot": f"{_LIVE}.approach.adviser",
    f"{_SERVICES}.approach_guidance.pilot:Pilot": f"{_LIVE}.approach.adviser:ApproachAdviser",
    f"{_SERVICES}.approach_guidance.report:advice": f"{_ADAPTERS}.approach:advice",
    f"{_SERVICES}.approach_guidance.report": f"{_LIVE}.approach.messages",
    f"{_SERVICES}.hold_planner.watch:Watch": f"{_LIVE}.holds.progress:ProgressTracker",
    **_each(
        f"{_SERVICES}.liquefaction_watch.",
        f"{_LIVE}.liquefaction.",
        "causes condition inclinometers rolls watch water",
    ),
    f"{_SERVICES}.liquefaction_watch.watch:Watch": f"{_LIVE}.liquefaction.watch:ListWatch",
    f"{_SERVICES}.log_keeper.scribe:Scribe": f"{_LIVE}.log_writer:LogWriter",
    f"{_SERVICES}.sensor_ingest.entries": f"{_LIVE}.hand_entries",
    **_each(
        f"{_SERVICES}.stability_forecast.",
        f"{_LIVE}.stability.",
        "aboard drafts entries heel outlook settings stops",
    ),
    f"{_SERVICES}.stability_forecast.computer:Computer": (
        f"{_LIVE}.stability.computer:LoadingComputer"
    ),
    f"{_SERVICES}.stability_forecast.holds:HoldFollower": f"{_ADAPTERS}.contents:HoldFollower",
    f"{_SERVICES}.stability_forecast.notes:Notes": f"{_ADAPTERS}.contents:Notes",
    f"{_SERVICES}.stability_forecast.tanks:TankFollower": f"{_ADAPTERS}.contents:TankFollower",
    **_each(f"{_SERVICES}.volume_calc.", f"{_LIVE}.tanks.", "attitude contents plan"),
    f"{_SERVICES}.volume_calc.tank:TankFollower": f"{_LIVE}.tanks.tracker:TankTracker",
    # Each job's folder holds its rules, metrics, reports, forms and view.
    f"{_ALARMS}.rules.approach": f"{_SERVICES}.approach_guidance.rules",
    f"{_ALARMS}.rules.bulk_loading": f"{_SERVICES}.hold_planner.rules",
    f"{_ALARMS}.rules.liquefaction": f"{_SERVICES}.liquefaction_watch.rules.lists",
    f"{_ALARMS}.rules.liquefaction_signs": f"{_SERVICES}.liquefaction_watch.rules.signs",
    f"{_ALARMS}.rules.sensors": f"{_SERVICES}.sensor_ingest.rules.sensors",
    f"{_ALARMS}.rules.stability": f"{_SERVICES}.stability_forecast.rules",
    **_each(
        f"{_ALARMS}.rules.",
        f"{_SERVICES}.volume_calc.rules.",
        "fill flow_balance gauge_checks idle_tanks planned_level pressure topping_off",
    ),
    **{
        f"{_RUNTIME}.metrics.{topic}:FEEDS": f"{_SERVICES}.{job}.metrics:METRICS"
        for topic, job in {
            "alarms": "alarm_logic",
            "approach": "approach_guidance",
            "holds": "hold_planner",
            "liquefaction": "liquefaction_watch",
            "readings": "sensor_ingest",
            "stability": "stability_forecast",
            "tanks": "volume_calc",
        }.items()
    },
    f"{_RUNTIME}.reports.cells": "keelwatch.paperwork.cells",
    f"{_RUNTIME}.reports.condition": f"{_SERVICES}.stability_forecast.reports",
    f"{_RUNTIME}.reports.condition_plot": "keelwatch.paperwork.condition_plot",
    f"{_RUNTIME}.reports.journal": f"{_ALARMS}.reports",
    f"{_RUNTIME}.reports.log": f"{_SERVICES}.log_keeper.reports",
    f"{_RUNTIME}.reports.ullage": f"{_SERVICES}.volume_calc.reports",
    f"{_BRIDGE}.forms.approach": f"{_SERVICES}.approach_guidance.forms",
    f"{_BRIDGE}.forms.cargo_plan": f"{_SERVICES}.volume_calc.forms",
    f"{_BRIDGE}.forms.holds": f"{_SERVICES}.hold_planner.forms",
    f"{_BRIDGE}.forms.holds:loading": f"{_SERVICES}.stability_forecast.forms:loading",
    f"{_BRIDGE}.forms.holds:water": f"{_SERVICES}.liquefaction_watch.forms:water",
    f"{_BRIDGE}.forms.readings": f"{_SERVICES}.sensor_ingest.forms",
    f"{_BRIDGE}.forms.readings:reading": f"{_RUNTIME}.form:reading",
    # The lists of them all are now made from what is installed.
    f"{_RUNTIME}.metrics:FEEDS": f"{_ADAPTERS}.installed:FEEDS",
    **_each(f"{_RUNTIME}.reports:", f"{_ADAPTERS}.installed:", "ACCESS REPORTS Report gather"),
    **_each(f"{_BRIDGE}.forms:", f"{_ADAPTERS}.installed:", "FORMS REQUESTS"),
    f"{_BRIDGE}.layout:describe": f"{_ADAPTERS}.installed:describe",
    f"{_BRIDGE}.parts:CHANNELS": f"{_ADAPTERS}.installed:CHANNELS",
    # What plugins are built on is in the runtime.
    f"{_ALARMS}.picture:Picture": f"{_ADAPTERS}.rules:Picture",
    f"{_ALARMS}.rule": f"{_RUNTIME}.rule",
    f"{_ALARMS}.rule:Rule": f"{_ADAPTERS}.rules:Rule",
    f"{_ALARMS}.rule:Verdict": f"{_RUNTIME}.rule:Presence",
    f"{_BRIDGE}.forms.fields": f"{_RUNTIME}.form",
    f"{_BRIDGE}.parts": f"{_RUNTIME}.view",
    f"{_RUNTIME}.metrics.feed": f"{_RUNTIME}.metrics",
    f"{_RUNTIME}.metrics.feed:Feed": f"{_RUNTIME}.metrics:TopicMetrics",
    f"{_RUNTIME}.reports:USUAL_DAYS": f"{_RUNTIME}.report:USUAL_DAYS",
    f"{_SERVICES}.sensor_ingest.driver": f"{_RUNTIME}.driver",
    # Classes are named for what they do.
    f"{_ALARMS}.board": f"{_ALARMS}.states",
    f"{_ALARMS}.board:Board": f"{_ALARMS}.states:AlarmStates",
    f"{_ALARMS}.judge": f"{_ALARMS}.runner",
    f"{_ALARMS}.judge:Judge": f"{_ADAPTERS}.rules:Judge",
    f"{_BRIDGE}.desk:Desk": f"{_BRIDGE}.actions:OperatorActions",
    f"{_BRIDGE}.door:Door": f"{_BRIDGE}.authenticator:Authenticator",
    f"{_BRIDGE}.web:Web": f"{_ADAPTERS}.page:Web",
    # The fleet has a package of its own.
    **_each(f"{_RUNTIME}.", "keelwatch_fleet.", "hub leaf"),
    **_each(
        f"{_RUNTIME}.hub.",
        "keelwatch_fleet.hub.",
        "certificates folder layout members node office run sources steward",
    ),
    f"{_RUNTIME}.server:EmbeddedServer": "keelwatch_fleet.ship_server:ShipServer",
}
