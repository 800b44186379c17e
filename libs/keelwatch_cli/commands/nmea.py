"""keelwatch nmea."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from keelwatch.instruments.nmea_framing import parse_sentence, read_recording
from keelwatch.instruments.nmea_sentences import Decoder
from keelwatch.instruments.signals import parse_signal
from keelwatch_cli.options import AsJson, new_app
from keelwatch_cli.output import console, plain, print_json, say, table

app = new_app()
_MOST_REJECTED_SHOWN = 10


@app.command()
def nmea(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording.")],
    checksums: Annotated[bool, typer.Option(help="Refuse sentences that have none.")] = True,
    as_json: AsJson = False,
) -> None:
    """Decode a recording of NMEA 0183 just as sensor-ingest would."""
    decoder = Decoder()
    readings: list[dict[str, Any]] = []
    rejected: list[dict[str, Any]] = []
    for line, text in read_recording(file):
        try:
            decoded = decoder.decode(parse_sentence(text, checksums))
        except ValueError as error:
            rejected.append({"line": line, "reason": str(error)})
            continue
        rejected += [{"line": line, "reason": reason} for reason in decoded.rejected]
        readings += [
            {"line": line, "signal": name, "value": value, "unit": parse_signal(name).kind.unit}
            for name, value in decoded.values.items()
        ]
    if as_json:
        print_json({"readings": readings, "rejected": rejected})
    else:
        _summarise(readings, rejected)


def _summarise(readings: list[dict[str, Any]], rejected: list[dict[str, Any]]) -> None:
    rows = table("Signal", ">Readings", ">Last", "Unit")
    last = {reading["signal"]: reading for reading in readings}
    for signal, count in sorted(Counter(reading["signal"] for reading in readings).items()):
        rows.add_row(signal, str(count), f"{last[signal]['value']:.8g}", last[signal]["unit"])
    console.print(rows if readings else plain("No readings.", "yellow"))
    say(f"{len(rejected)} rejected")
    for each in rejected[:_MOST_REJECTED_SHOWN]:
        say(f"  line {each['line']}: {each['reason']}")
