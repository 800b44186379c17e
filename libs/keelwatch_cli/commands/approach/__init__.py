"""keelwatch approach."""

from keelwatch_cli.commands.approach import fit, live, simulate, start_map
from keelwatch_cli.options import new_app

app = new_app()
app.command()(simulate.simulate)
app.command("map")(start_map.map_starts)
app.command()(fit.fit)
app.command()(live.start)
app.command()(live.show)
app.command()(live.end)
