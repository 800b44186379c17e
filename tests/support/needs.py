"""What a test may need beyond Python. Without it the test skips, which in CI is a failure."""

import os
import shutil
from pathlib import Path

import pytest


def reference_data():
    folder = os.environ.get("KEELWATCH_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the reference data: set KEELWATCH_REFERENCE_DATA")
    return Path(folder).resolve()


def program(name):
    if not (path := shutil.which(name)):
        pytest.skip(f"needs the program {name}: see .ci/packages")
    return path
