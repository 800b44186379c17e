"""keelwatch liquefaction."""

from keelwatch_cli.commands.liquefaction import at_sea, before_loading
from keelwatch_cli.options import new_app

app = new_app()
for _command in (
    before_loading.angle,
    before_loading.assess,
    before_loading.declaration,
    at_sea.show,
    at_sea.wet,
    at_sea.dry,
    at_sea.tml,
    at_sea.datum,
):
    app.command()(_command)
