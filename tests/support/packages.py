import subprocess
import sys


def install(source, site):
    """Install a package into a folder of its own. Returns the environment that finds it first."""
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", site, source], check=True
    )
    return {"PYTHONPATH": str(site)}
