"""keelwatch status."""

from typing import Any

from keelwatch.instruments.signals import parse_signal
from keelwatch.instruments.unread import unread_in_words
from keelwatch.wording import duration
from keelwatch_cli.connection import find_running, with_bus
from keelwatch_cli.options import AsJson, Data, new_app
from keelwatch_cli.output import console, plain, print_json, say, table
from keelwatch_contracts.health import Heartbeat
from keelwatch_contracts.readings import Sources
from keelwatch_runtime.bus import Bus, redacted
from keelwatch_runtime.onlooker import Onlooker, wait_until

app = new_app()


@app.command()
def status(data: Data = None, as_json: AsJson = False) -> None:
    """Show the health of the services and sensors, and what has been entered by hand."""
    running = find_running(data)
    onlooker = Onlooker(running.services)

    async def look(bus: Bus) -> None:
        await onlooker.listen(bus)
        await wait_until(lambda: all(onlooker.heartbeats.values()) and onlooker.sources)

    with_bus(running, look)
    services = [_service(name, beat) for name, beat in onlooker.heartbeats.items()]
    sources = onlooker.sources
    if as_json:
        print_json(
            {
                "nats_url": running.nats_url,
                "bridge_url": onlooker.page_url,
                "services": services,
                "sources": sources and sources.sources,
                "entries": sources and sources.entries,
            }
        )
        return
    say(f"{running.ship_id} on {redacted(running.nats_url)}", "bold")
    if onlooker.page_url:
        say(f"Bridge page: {onlooker.page_url}")
    rows = table("Service", "Health", ">Process", "Metrics")
    for each in services:
        health = plain(
            "; ".join(each["problems"]) or "healthy", "green" if each["healthy"] else "red"
        )
        rows.add_row(plain(each["name"]), health, str(each["pid"] or ""), each["metrics_url"])
    console.print(rows)
    if sources:
        _print_sources(sources)


def _service(name: str, beat: Heartbeat | None) -> dict[str, Any]:
    return {
        "name": name,
        "healthy": beat is not None and not beat.problems,
        "pid": beat and beat.pid,
        "metrics_url": beat and beat.metrics_url,
        "problems": beat.problems if beat else ("not running",),
    }


def _print_sources(message: Sources) -> None:
    sources = table("Source", "Health", ">Rejected", "Not read")
    for source in message.sources:
        fault = source.problem or "; ".join(f"{name}: {why}" for name, why in source.lost.items())
        health = plain(fault or "healthy", "red" if fault else "green")
        unread = plain(unread_in_words(source.unread))
        sources.add_row(plain(source.id), health, str(source.rejected), unread)
    console.print("", sources if message.sources else plain("No sensors.toml, so no instruments."))
    entries = table("Entered by hand", ">Value", "By", ">Age", "")
    for entry in message.entries or ():
        expired = entry.age_s >= entry.valid_for_s
        entries.add_row(
            plain(entry.signal),
            f"{entry.value:g} {parse_signal(entry.signal).kind.unit}",
            plain(entry.operator),
            duration(entry.age_s),
            "expired" if expired else "an instrument is used" if entry.superseded else "in use",
        )
    if message.entries:
        console.print("", entries)
