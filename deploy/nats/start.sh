#!/bin/sh
# Runs NATS in its container. After one failed write a stream stores nothing more until the server
# restarts. So once the disk has room again, this stops the server, and the engine restarts it.

answers() { wget -q -Y off -O /dev/null "http://127.0.0.1:8222/$1" 2>/dev/null; } # with no proxy
room_kb() { df -Pk /data | awk 'NR == 2 { print $4 }'; }

(
    until answers varz; do sleep 5; done
    strikes=0
    while [ "$strikes" -lt 3 ]; do
        sleep 5
        if answers healthz || [ "$(room_kb)" -lt 4096 ]; then strikes=0; else strikes=$((strikes + 1)); fi
    done
    echo "The store has failed, and the disk has room: restarting" >&2
    kill $$
) &

exec nats-server --config /etc/nats/nats.conf
