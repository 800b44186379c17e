"""What every request must pass, and what every response carries."""

from base64 import b64encode
from hashlib import sha256

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keelwatch_services.bridge_display.address import NAMES_VARIABLE, Address

_NOTHING = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
# The one script that stands in index.html itself. It lets a view import from "keelwatch".
_IMPORT_MAP = b'{ "imports": { "keelwatch": "./keelwatch.js" } }'
_IMPORT_MAP_HASH = b64encode(sha256(_IMPORT_MAP).digest()).decode()
PAGE_POLICY = (
    f"{_NOTHING}; script-src 'self' 'sha256-{_IMPORT_MAP_HASH}'; "
    "style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'"
)
REPORT_POLICY = f"{_NOTHING}; style-src 'unsafe-inline'; img-src data:"
_HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",  # or an upgrade would leave old modules in the browser
}


class Guard:
    """There are no cookies, so another site's requests carry no sign-in. This turns them away
    all the same."""

    def __init__(self, app: ASGIApp, address: Address) -> None:
        self._app, self._address = app, address

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        app = self._refusal(scope["method"], Headers(scope=scope)) or self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, method: str, headers: Headers) -> Response | None:
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._address.answers_to(host):
            cure = f"Use the server's IP address, or add this name to {NAMES_VARIABLE}."
            return PlainTextResponse(f"The bridge page is not served by this name. {cure}", 421)
        if origin is not None and origin not in (f"http://{host}", f"https://{host}"):
            return PlainTextResponse("Requests from other sites are refused.", 403)
        is_json = headers.get("content-type", "").partition(";")[0] == "application/json"
        if method not in ("GET", "HEAD") and not is_json:
            return PlainTextResponse("Send application/json.", 415)
        return None
