"""keelwatch nmea."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from keelwatch.instruments.nmea_feed import Feed, FeedSettings
from keelwatch.instruments.nmea_framing import read_recording
from keelwatch.instruments.signals import parse_signal
from keelwatch.instruments.unread import count_unread, unread_in_words
from keelwatch.settings import validate
from keelwatch_cli.options import AsJson, new_app
from keelwatch_cli.output import console, plain, print_json, say, table

app = new_app()
_MOST_REJECTED_SHOWN = 10


@app.command()
def nmea(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording.")],
    checksums: Annotated[bool, typer.Option(help="Refuse sentences that have none.")] = True,
    as_json: AsJson = False,
    talker: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Read only this talker, such as HE.")
    ] = None,
    tag_source: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Read only this source of tag blocks.")
    ] = None,
) -> None:
    """Decode a recording of NMEA 0183 just as sensor-ingest would."""
    chosen = {"talkers": talker or (), "tag_sources": tag_source or ()}
    feed = Feed(validate({"require_checksum": checksums, **chosen}, FeedSettings, "the options"))
    readings: list[dict[str, Any]] = []
    rejected: list[dict[str, Any]] = []
    unread: dict[str, int] = {}
    for line, text in read_recording(file):
        heard = feed.read(text)
        rejected += [{"line": line, "reason": reason} for reason in heard.rejected]
        readings += [
            {
                "line": line,
                "signal": name,
                "value": value,
                "unit": parse_signal(name).kind.unit,
                "talker": heard.talker,
            }
            for name, value in heard.values.items()
        ]
        if heard.unread:
            count_unread(unread, heard.unread)
    if as_json:
        print_json({"readings": readings, "rejected": rejected, "unread": unread})
    else:
        _summarise(readings, rejected, unread)


def _summarise(
    readings: list[dict[str, Any]], rejected: list[dict[str, Any]], unread: dict[str, int]
) -> None:
    rows = table("Signal", ">Readings", ">Last", "Unit", "Talker")
    last = {(each["signal"], each["talker"]): each for each in readings}
    counts = Counter((each["signal"], each["talker"]) for each in readings)
    for (signal, talker), count in sorted(counts.items()):
        reading = last[signal, talker]
        rows.add_row(signal, str(count), f"{reading['value']:.8g}", reading["unit"], plain(talker))
    console.print(rows if readings else plain("No readings.", "yellow"))
    if unread:
        say(f"Not read: {unread_in_words(unread)}")
    say(f"{len(rejected)} rejected")
    for each in rejected[:_MOST_REJECTED_SHOWN]:
        say(f"  line {each['line']}: {each['reason']}")
