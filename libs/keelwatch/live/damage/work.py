"""One job of the damage watch, worked out."""

from datetime import datetime

from keelwatch.damage import DamageModel, assess_damage, flood
from keelwatch.live.damage.messages import assessment_part
from keelwatch.live.damage.results import Job, in_doubt
from keelwatch_contracts.damage import Assessment


def work(model: DamageModel, job: Job, time: datetime) -> Assessment:
    """Raises `InputError` if the job does not suit the ship."""
    if not job.flooded:
        return assessment_part(model, assess_damage(model, job.loading), time)
    result = flood(model, job.loading, job.flooded, stages=False)
    # A tanker's rule does not ask for its strength, but an officer in an emergency does.
    strength = result.cases[0].strength
    exceeded = [each for each in strength.criteria if each.status != "pass"] if strength else []
    texts = [each.text for each in exceeded if each not in result.cases[0].criteria]
    return in_doubt(assessment_part(model, result, time), texts, ())
