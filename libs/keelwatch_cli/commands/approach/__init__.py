"""keelwatch approach."""

from keelwatch_cli.commands.approach import live, studies
from keelwatch_cli.options import new_app

app = new_app()
app.command("simulate")(studies.simulate_one)
app.command("map")(studies.map_starts)
app.command()(studies.fit)
app.command()(live.start)
app.command()(live.show)
app.command()(live.end)
