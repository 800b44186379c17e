import json
import os
import subprocess
from pathlib import Path

from tests.support.packages import install

CHECKOUT = Path(__file__).parents[2]
STORY = [
    ("tank-idle-rising", "5S"),
    ("manifold-pressure-high", "M2"),
    ("tank-fill-95", "3P"),
    ("tank-overflow-imminent", "3P"),
    ("tank-fill-98", "3P"),
]
# What else its story causes: 3P and 3S are topped off together, and 3P takes the flow of both.
ITS_CAUSES = {
    *((code, id) for code in ("topping-off-rate", "tank-planned-level") for id in ("3P", "3S")),
    ("tanks-finish-together", "3P"),
}


def test_the_demo_tells_its_story_from_a_wheel_outside_the_checkout(tmp_path):
    site = tmp_path / "site"
    env = install(CHECKOUT, site)
    result = subprocess.run(
        [site / "bin/keelwatch", "demo", "--exit", "--json"],
        cwd=tmp_path,
        env=os.environ | env,
        capture_output=True,
        check=True,
    )
    raised = [(each["code"], each["subject"]) for each in json.loads(result.stdout)["alarms"]]
    assert [each for each in raised if each in STORY] == STORY
    assert set(raised) - set(STORY) <= ITS_CAUSES
