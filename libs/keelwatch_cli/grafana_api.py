"""Grafana's HTTP API. Its errors are translated here."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import SplitResult, urljoin, urlsplit

from grafana_client.api import GrafanaApi
from grafana_client.client import GrafanaException, GrafanaTimeoutError

from keelwatch.errors import InputError
from keelwatch_cli.deployment import FILES

_FOLDER_UID, _FOLDER_TITLE = "keelwatch", "Keelwatch"  # as in the provisioning file
_TIMEOUT_S = 30.0  # it may be across a satellite link
_THIS_COMPUTER = re.compile(r"localhost|::1|127(\.\d+){3}")
_CURES = {
    401: "The token is wrong or has expired. Make a new one for the service account.",
    403: "Give the service account the role Editor, and the right to edit the folder Keelwatch.",
    404: "Check --url: it is the address of Grafana's front page.",
    # The folder can be neither read nor made. Grafana says so with one status or the other.
    **dict.fromkeys(
        (409, 412),
        "A folder Keelwatch is in the way. Give the service account the right to edit it, or "
        "rename it if it was made by hand.",
    ),
}


class Pushed(NamedTuple):
    uid: str
    title: str
    url: str | None  # None if Grafana provisions it, and so will not have it changed


def dashboards(fleet: bool) -> list[dict[str, Any]]:
    folder = FILES / "grafana" / ("fleet" if fleet else "dashboards")
    return [json.loads(path.read_bytes()) for path in sorted(folder.glob("*.json"))]


class Grafana:
    def __init__(self, url: str, token: str, ca_file: Path | None = None) -> None:
        address = _address(url)
        if not re.fullmatch(r"[!-~]+", token):
            raise InputError("that is no token. Give the one word that starts with glsa_.")
        if ca_file and not ca_file.is_file():
            raise InputError(f"--ca-file {ca_file}: no such file. Give a certificate in PEM form.")
        self._url = url
        self._api: Any = GrafanaApi(  # its methods have no types
            token,
            host=address.netloc,
            url_path_prefix=f"{address.path.rstrip('/')}/".lstrip("/"),
            protocol=address.scheme,
            verify=str(ca_file) if ca_file else True,
            timeout=_TIMEOUT_S,
        )
        self.warnings: list[str] = []
        if address.scheme == "http" and not _THIS_COMPUTER.fullmatch(address.hostname or ""):
            self.warnings.append("the token crossed the network unencrypted. Use https")

    def open_folder(self) -> None:
        with self._translated("opening the folder Keelwatch"):
            try:
                folder = self._api.folder.get_folder(_FOLDER_UID)
            except GrafanaException as error:
                # To anyone but an administrator, a folder that is not there may be forbidden.
                if error.status_code not in (403, 404):
                    raise
                folder = self._api.folder.create_folder(_FOLDER_TITLE, _FOLDER_UID)
        self._check(folder, _FOLDER_UID)

    def push(self, dashboard: dict[str, Any]) -> Pushed:
        """Replaces the dashboard of the same uid. Grafana keeps the old one in its versions."""
        uid, title = dashboard["uid"], dashboard["title"]
        order = {"folderUid": _FOLDER_UID, "overwrite": True, "message": "keelwatch grafana push"}
        with self._translated(f"saving '{title}'"):
            try:
                saved = self._api.dashboard.update_dashboard({"dashboard": dashboard, **order})
            except GrafanaException as error:
                if error.status_code == 400 and "provisioned" in _reason(error):
                    return Pushed(uid, title, None)
                raise
        self._check(saved, uid)
        return Pushed(uid, title, urljoin(self._url, saved.get("url", "")))

    def _check(self, answer: object, uid: str) -> None:
        """A proxy's sign-in page answers 200 to anything."""
        if not isinstance(answer, dict) or answer.get("uid") != uid:
            raise InputError(f"{self._url} does not answer as Grafana does. {_CURES[404]}")

    @contextmanager
    def _translated(self, doing: str) -> Iterator[None]:
        try:
            yield
        except GrafanaTimeoutError as error:
            raise InputError(f"{self._url}: no answer while {doing}. Push again.") from error
        except GrafanaException as error:
            cure = _CURES.get(error.status_code, "See Grafana's log, and push again.")
            raise InputError(f"{self._url}: {doing}: {_reason(error)}. {cure}") from error
        except (OSError, ValueError) as error:
            if "certificate" in str(error).lower():
                raise InputError(
                    f"{self._url}: its certificate is not trusted. Give its signer's in --ca-file."
                ) from error
            raise InputError(
                f"{self._url}: no Grafana answers there. Check --url, and that it is running."
            ) from error


def _address(url: str) -> SplitResult:
    if "@" in url:
        raise InputError("--url holds a password. Leave that out: the token signs in.")
    try:
        address = urlsplit(url)
        if address.scheme in ("http", "https") and address.hostname and address.port != 0:
            return address
    except ValueError:
        pass
    raise InputError(f"--url '{url}': give Grafana's address, like http://127.0.0.1:3000.")


def _reason(error: GrafanaException) -> str:
    """On one line, and never a whole page of HTML."""
    message = error.response.get("message") if isinstance(error.response, dict) else None
    words = "".join(c if c.isprintable() else " " for c in str(message or "")[:200])
    return f"HTTP {error.status_code} {words}".rstrip(" .")
