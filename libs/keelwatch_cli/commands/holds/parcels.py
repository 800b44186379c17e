"""The cargoes of `keelwatch holds plan`, from its options."""

import re
from pathlib import Path
from typing import Any

from keelwatch.errors import InputError, suggest
from keelwatch.liquefaction.declaration import Declaration
from keelwatch.settings import read_settings
from keelwatch_cli import quantities

Keys = dict[str, Any]

_MOST = ("most", "max")
_DETAIL = re.compile(r"(.+?):\s*(grain|may-liquefy|(holds|repose|declaration)=(.+))")


def one_cargo(mass: str | None, factor: str | None, name: str, **details: Any) -> list[Keys]:
    """The parcel of `--cargo`, if there is one."""
    if mass is None and factor is None and not any(details.values()):
        return []
    if mass is None or factor is None:
        raise InputError(
            "give both --cargo and --stowage-factor. To describe a --parcel, use --parcel-has."
        )
    return [_parcel(name, mass, factor, "--cargo", "--stowage-factor") | details]


def parcel(text: str) -> Keys:
    if text.count(":") < 2:
        raise InputError(f"--parcel {text}: write it like 'Iron ore:30000:0.45'.")
    name, mass, factor = text.rsplit(":", 2)
    return _parcel(name, mass, factor, f"--parcel {text}", f"--parcel {text}")


def with_details(parcels: list[Keys], texts: list[str]) -> list[Keys]:
    """The parcels, with what `--parcel-has` says of each."""
    added: dict[str, Keys] = {str(each.get("name", "Cargo")).strip(): {} for each in parcels}
    for text in texts:
        if (found := _DETAIL.fullmatch(text.strip())) is None:
            raise InputError(
                f"--parcel-has {text}: after the name and a colon, give grain, may-liquefy, "
                "holds=1,3, repose=35 or declaration=FILE."
            )
        name, flag, key, value = found.groups()
        if (keys := added.get(name.strip())) is None:
            raise InputError(f"--parcel-has: there is no parcel '{name}'. {suggest(name, added)}")
        if key == "holds":
            keys["holds"] = quantities.ids([value])
        elif key == "repose":
            keys["repose_deg"] = value.replace(",", ".")
        elif key == "declaration":
            keys["declaration"] = declaration(Path(value))
        else:
            keys[flag.replace("-", "_")] = True
    return [each | added[str(each.get("name", "Cargo")).strip()] for each in parcels]


def declaration(path: Path | None) -> Keys | None:
    return read_settings(path.expanduser(), Declaration).model_dump() if path else None


def _parcel(name: str, mass: str, factor: str, mass_option: str, factor_option: str) -> Keys:
    most = mass.strip().casefold() in _MOST
    return {
        "name": name,
        "mass_t": None if most else quantities.tonnes(mass, mass_option),
        "stowage_factor_m3_t": quantities.stowage_factor(factor, factor_option),
    }
