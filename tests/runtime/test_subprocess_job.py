from datetime import UTC, datetime

import pytest

from keelwatch_contracts.base import Reply
from keelwatch_runtime.subprocess_job import TimedJob, reply_of_module


@pytest.mark.parametrize(
    ("code", "patience_s", "refusal"),
    [
        ("import time; time.sleep(60)", 0.1, "the calculation took too long. Ask for less."),
        ("raise SystemExit(3)", 45, "the calculation has failed (ended with status 3). Tell"),
    ],
)
async def test_a_job_that_hangs_or_dies_becomes_a_refusal(
    tmp_path, monkeypatch, code, patience_s, refusal
):
    (tmp_path / "unlucky.py").write_text(code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    job = TimedJob(time=datetime.now(UTC))
    reply = await reply_of_module("unlucky", job, Reply, patience_s, "Ask for less.")
    assert reply.refusal.startswith(refusal)
