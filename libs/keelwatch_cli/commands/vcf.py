"""keelwatch vcf."""

from typing import Annotated

import typer

from keelwatch.tanks import petroleum
from keelwatch_cli.options import AsJson, new_app, number
from keelwatch_cli.output import print_json, say

app = new_app()


@app.command()
def vcf(
    group: Annotated[petroleum.Group, typer.Option(help="The kind of oil.")],
    density: Annotated[float, number("KG_M3_AT_15C", "The density at 15 °C, in vacuum.")],
    temperature: Annotated[float, number("C", "The oil's temperature.")],
    as_json: AsJson = False,
) -> None:
    """The volume correction factor to 15 °C, by API MPMS 11.1 (2004)."""
    factor = petroleum.vcf(group, density, temperature)
    if as_json:
        print_json({"vcf": factor})
    else:
        say(f"VCF {factor:.5f}")
