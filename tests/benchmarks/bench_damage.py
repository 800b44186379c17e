"""Damage cases on the demo tanker, alarms beside them, and DTMB 5415 against navaltoolbox."""

import asyncio
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from keelwatch import Loading, load_ship
from keelwatch.damage import assess_damage, flood, load_damage_model
from keelwatch.hull.files import read_hull
from keelwatch.live.damage.results import Job
from keelwatch.stability import load_booklet, read_condition
from keelwatch_runtime.clock import Clock
from keelwatch_services.damage_stability.worker import Worker
from tests.benchmarks import Figure, bench_alarm_latency, percentile
from tests.support.damage import barge, space
from tests.support.meshes import binary_stl, particulars
from tests.support.needs import reference_data

MASS_T, GRAVITY_M = 8635.0, (71.67, 0.0, 7.555)
HOLES = {  # x, y and z, from and to
    "from side to side": ((85, 100), (-15, 15), (-5, 20)),
    "a wing": ((50, 75), (4, 15), (1, 20)),
}


def measure():
    yield from speed()
    yield from alarms_meanwhile()
    yield from against_the_peer()


def speed():
    """In a fresh process, whose peak memory is then this work's."""
    program = f"from {__name__} import _speed; print(*_speed())"
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    ready_s, count, final_s, staged_s, all_s, grown_mb = map(float, printed.split())
    yield Figure(f"Cutting the spaces, and generating {count:.0f} cases", ready_s, "s")
    yield Figure("200 final-stage cases, with whole curves", final_s, "s", at_most=2)
    yield Figure("200 cases, all stages", staged_s, "s", at_most=30)
    yield Figure(f"All {count:.0f} cases, all stages", all_s, "s", at_most=30)
    yield Figure("Growth of peak memory", grown_mb, "MB", at_most=100)


def _speed():
    booklet = load_booklet(load_ship("demo-tanker"))
    loading, before_kb = read_condition(booklet, "loaded-departure"), _peak_kb()
    marks_s = [time.process_time()]
    model = load_damage_model(booklet)
    some = [model.cases[round(at)] for at in np.linspace(0, len(model.cases) - 1, 200)]
    for keys in ({"cases": some, "stages": False, "whole_curves": True}, {"cases": some}, {}):
        marks_s.append(time.process_time())
        assess_damage(model, loading, **keys)
    ready_s, *took_s = np.diff([*marks_s, time.process_time()])
    return ready_s, len(model.cases), *took_s, (_peak_kb() - before_kb) / 1024


def _peak_kb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def alarms_meanwhile():
    for name, is_busy in (("alone", False), ("while damage cases run without a pause", True)):
        with TemporaryDirectory() as folder:
            delays_ms, worker_mb = asyncio.run(_beside_the_worker(Path(folder), is_busy))
        yield Figure(f"50 levels to tank-fill-98, {name}, p50", percentile(delays_ms, 0.5), "ms")
        yield Figure("  p99", percentile(delays_ms, 0.99), "ms", at_most=10)
    yield Figure("The worker's whole process, at its peak", worker_mb, "MB", at_most=100)


async def _beside_the_worker(folder, is_busy):
    booklet = load_booklet(load_ship("demo-tanker"))
    job = Job.of(booklet, read_condition(booklet, "loaded-departure"))
    worker = Worker(booklet.ship, niceness=19, patience_real_s=900)

    async def keep_busy():
        while is_busy:
            await worker.run(job, Clock().now())

    busy = asyncio.create_task(keep_busy())
    try:
        delays_ms = await bench_alarm_latency._delays_ms(folder, 5.0)
        status = Path(f"/proc/{worker._process.pid}/status").read_text() if is_busy else "VmHWM: 0"
        return delays_ms, int(status.partition("VmHWM:")[2].split()[0]) / 1024
    finally:
        busy.cancel()
        await worker.close()


def against_the_peer():
    """The peer floats a hull from which a third program has cut the space."""
    peer = pytest.importorskip("navaltoolbox", reason="needs: pip install navaltoolbox manifold3d")
    solids = pytest.importorskip("manifold3d", reason="needs: pip install manifold3d")
    path = reference_data() / "hulls/dtmb5415.stl"
    hull, _ = read_hull(path, particulars(142, 19.06, 10.98, 6.15))
    whole = solids.Manifold(solids.Mesh(hull.vertices_m.astype("f4"), hull.faces.astype("u4")))
    for name, ends in HOLES.items():
        low, high = np.array(ends, float).T
        cut = (whole - solids.Manifold.cube(high - low).translate(low)).to_mesh()
        with TemporaryDirectory() as text:
            folder = Path(text)
            model = barge(
                folder,
                space("X", *ends, permeability=1.0),
                size=(142, 19.06, 10.98),
                mass_t=MASS_T,
                centre=GRAVITY_M,
                corners=hull.vertices_m[hull.faces],
            )
            ours = flood(model, Loading(), ["X"], stages=False).worst.final.gz
            # The peer's y is to port.
            corners = (cut.vert_properties[cut.tri_verts] * (1, -1, 1))[:, ::-1]
            (folder / "cut.stl").write_bytes(binary_stl(corners, bytes(80)))
            vessel = peer.Vessel(peer.Hull(str(folder / "cut.stl")))
        heels_deg = ours.heel_deg[ours.heel_deg <= 60].tolist()
        theirs = peer.StabilityCalculator(vessel, 1025.0).gz_curve(
            1000 * MASS_T, GRAVITY_M, heels_deg
        )
        apart_m = np.abs(ours.gz_m[: len(heels_deg)] - theirs.values()).max()
        yield Figure(f"GZ against navaltoolbox, open {name}", 1000 * apart_m, "mm", at_most=5)
