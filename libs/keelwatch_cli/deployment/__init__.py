"""A ship's server in containers: its generated folder, its engine, and its backups."""

from pathlib import Path

_HERE = Path(__file__).parent
# The repository's deploy/ folder, which a wheel carries inside this package.
FILES = _HERE / "files" if (_HERE / "files").is_dir() else _HERE.parents[2] / "deploy"
