"""`./task mutate`: change the code in small ways, and see whether a test notices each."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

from tests.mutation.areas import AREAS
from tests.mutation.workshop import ROOT, lay_out

LEAST_CAUGHT = 0.9
FOLDER = ROOT / ".mutation"

parser = argparse.ArgumentParser("./task mutate --", description=__doc__)
parser.add_argument("areas", nargs="*", metavar="AREA", help=f"of: {', '.join(AREAS)}")
parser.add_argument(
    "--again", action="store_true", help="try only the last survivors, after a change to the tests"
)
options = parser.parse_args()
if unknown := set(options.areas) - set(AREAS):
    parser.error(f"there is no area {', '.join(unknown)}")

# A newcomer's clone has no reference data, and must guard the code all the same.
env = {k: v for k, v in os.environ.items() if k not in ("KEELWATCH_REFERENCE_DATA", "CI")}
env["OPENBLAS_NUM_THREADS"] = "1"
weak = []
for name in options.areas or AREAS:
    folder, kept = FOLDER / name, FOLDER / f"{name}.json"
    results = json.loads(kept.read_text()) if options.again else {}
    lay_out(folder, AREAS[name])
    retried = [mutant for mutant, change in results.items() if change is not None]
    with (folder / "log").open("w") as log:
        command = [sys.executable, "-P", Path(__file__).with_name("run.py"), *retried]
        if subprocess.run(command, cwd=folder, env=env, stdout=log, stderr=log).returncode:
            sys.exit(f"mutmut failed. See {log.name}")
    results |= json.loads((folder / "results.json").read_text())
    kept.write_text(json.dumps(results))
    survivors = {mutant: change for mutant, change in results.items() if change is not None}
    listing = FOLDER / f"{name}.diff"
    listing.write_text("".join(f"{mutant}\n{change}\n" for mutant, change in survivors.items()))
    share = 1 - len(survivors) / len(results)
    print(
        f"{name}: {share:.1%} of {len(results)} caught. Read the survivors in {listing}", flush=True
    )
    weak += [name] * (share < LEAST_CAUGHT)
sys.exit(1 if weak else 0)
