"""A stand-in for Grafana, written from its reference for the folder and dashboard HTTP APIs."""

import json
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

EDITOR, VIEWER = "glsa_editor", "glsa_viewer"


class StandIn:
    def __init__(self, prefix):
        self.prefix, self.url = prefix, None
        self.folders, self.dashboards, self.provisioned = {}, {}, set()
        self.no_folder = 404
        self.instead = None  # a status and a page, as from a proxy

    def answer(self, method, path, authorization, body):
        if self.instead:
            return self.instead
        if not path.startswith(f"{self.prefix}/api/"):
            return 404, {"message": "Not found"}
        if authorization not in (f"Bearer {EDITOR}", f"Bearer {VIEWER}"):
            return 401, {"message": "Invalid API key"}
        route = f"{method} {path.removeprefix(self.prefix)}"
        if asked := re.fullmatch(r"GET /api/folders/([^/]+)", route):
            folder = self.folders.get(asked[1])
            return (200, folder) if folder else (self.no_folder, {"message": "folder not found"})
        if authorization != f"Bearer {EDITOR}":
            return 403, {"message": "Access denied"}
        handlers = {"POST /api/folders": self._create, "POST /api/dashboards/db": self._save}
        return handlers[route](body) if route in handlers else (404, {"message": "Not found"})

    def _create(self, body):
        if body["uid"] in self.folders:
            return 409, {"message": "a folder with the same uid already exists"}
        self.folders[body["uid"]] = {"id": 1, "uid": body["uid"], "title": body["title"]}
        return 200, self.folders[body["uid"]]

    def _save(self, body):
        dashboard, folder = body["dashboard"], body.get("folderUid")
        uid, old = dashboard["uid"], self.dashboards.get(dashboard["uid"])
        if not dashboard.get("title") or len(uid) > 40 or dashboard.get("id"):
            return 400, {"message": "bad request data"}
        if folder and folder not in self.folders:
            return 400, {"message": "folder not found"}
        if uid in self.provisioned:
            return 400, {"message": "Cannot save provisioned dashboard"}
        if old and not body.get("overwrite"):
            return 412, {"message": "changed by someone else", "status": "version-mismatch"}
        version = old["version"] + 1 if old else 1
        self.dashboards[uid] = {"dashboard": dashboard, "folder": folder, "version": version}
        url = f"{self.prefix}/d/{uid}/slug"
        return 200, {"id": 7, "uid": uid, "url": url, "status": "success", "version": version}


@contextmanager
def stand_in(prefix="", tls=None):
    grafana = StandIn(prefix)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            data = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            body = json.loads(data) if self.headers.get_content_subtype() == "json" else None
            status, answer = grafana.answer(
                self.command, self.path, self.headers["Authorization"], body
            )
            is_page = isinstance(answer, str)
            sent = (answer if is_page else json.dumps(answer)).encode()
            self.send_response(status)
            self.send_header("Content-Type", "text/html" if is_page else "application/json")
            self.send_header("Content-Length", str(len(sent)))
            self.end_headers()
            self.wfile.write(sent)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        grafana.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}{prefix}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield grafana
        finally:
            server.shutdown()
