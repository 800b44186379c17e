"""The page's fonts, which come with Python packages."""

from importlib.util import find_spec
from pathlib import Path

# Noto Sans is OpenBridge's, and its figures are all of one width. DejaVu has the arrows and signs.
_FILES = {
    "text": ("fontpkg_noto_sans", "files/NotoSans[wdth,wght].ttf"),
    "signs": ("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf"),
}


def font_files() -> dict[str, Path]:
    """Those that are installed. Without one, the browser uses its own."""
    found = {}
    for name, (package, file) in _FILES.items():
        spec = find_spec(package)  # to import matplotlib would take 30 MB
        if spec and spec.origin and (path := Path(spec.origin).parent / file).is_file():
            found[name] = path
    return found
