"""A container's health check: `python3 -m keelwatch_runtime.probe PORT`.

Every container runs it twice a minute, so it imports nothing of Keelwatch, and no HTTP library.
"""

import socket
import sys

_HEALTHY = b"\nkeelwatch_service_healthy 1.0\n"


def is_healthy(metrics_port: int) -> bool:
    try:
        with socket.create_connection(("127.0.0.1", metrics_port), timeout=5) as link:
            link.sendall(b"GET /metrics HTTP/1.0\r\n\r\n")
            return _HEALTHY in link.makefile("rb").read()
    except OSError:
        return False


if __name__ == "__main__":
    sys.exit(0 if is_healthy(int(sys.argv[1])) else 1)
