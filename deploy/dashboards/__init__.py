"""The Grafana dashboards, as code. `./task docs` writes them into deploy/grafana/."""

import json
from pathlib import Path

from grafana_foundation_sdk.cog.encoder import JSONEncoder

from deploy.dashboards import (
    alarms,
    approach,
    bulk,
    damage,
    fleet,
    liquefaction,
    stability,
    system,
    tanks,
)

FOLDER = Path(__file__).parents[1] / "grafana"
_SCHEMA_VERSION = 41  # that of the Grafana in a deployment, which is older than the SDK


def files() -> dict[Path, str]:
    """A ship's Grafana is given dashboards/. The office's is given fleet/."""
    aboard = tanks, stability, damage, bulk, liquefaction, approach, alarms, system
    written = {}
    for module in (*aboard, fleet):
        name = module.__name__.rpartition(".")[2]
        path = FOLDER / ("fleet" if module is fleet else "dashboards") / f"{name}.json"
        dashboard = module.build()
        dashboard.schema_version = _SCHEMA_VERSION
        text = json.dumps(dashboard, cls=JSONEncoder, indent=1, ensure_ascii=False)
        written[path] = text + "\n"
    return written
