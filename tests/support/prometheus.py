"""A real Prometheus, and the dashboards' queries as Grafana would send them."""

import asyncio
import json
import math
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import asynccontextmanager

import yaml

from keelwatch_cli.deployment import FILES
from tests.support import cli
from tests.support.fleet import eventually, start, stop
from tests.support.needs import program
from tests.support.peers import free_port
from tests.support.system import until

DASHBOARDS = {p.stem: json.loads(p.read_bytes()) for p in sorted(FILES.glob("grafana/*/*.json"))}


def promtool(*arguments, text=None):
    result = subprocess.run(
        [program("promtool"), *arguments], input=text, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr


def panel_query(dashboard, title, letter="A"):
    (panel,) = (each for each in DASHBOARDS[dashboard]["panels"] if each["title"] == title)
    return next(each["expr"] for each in panel["targets"] if each["refId"] == letter)


def filled_in(query, ship_id):
    for name, value in (("$ship", ship_id), ("$__interval", "5s"), ("$__rate_interval", "20s")):
        query = query.replace(name, value)
    return query


class Prometheus:
    def __init__(self, address):
        self._url = f"http://{address}/api/v1"

    async def get(self, path, **arguments):
        """None until it has started."""

        def fetch():
            url = f"{self._url}/{path}?{urllib.parse.urlencode(arguments)}"
            try:
                with urllib.request.urlopen(url) as page:
                    return json.load(page)["data"]
            except urllib.error.HTTPError as error:
                assert error.code == 503, f"{arguments}: {error.read()}"
            except OSError:
                pass

        return await asyncio.to_thread(fetch)

    async def now(self, query, ship_id="test-barge"):
        """{the labels' values, in the order of their names: value}."""
        data = await self.get("query", query=filled_in(query, ship_id))
        return {
            tuple(value for _, value in sorted(each["metric"].items())): float(each["value"][1])
            for each in (data["result"] if data else ())
        }

    async def has_data(self, query, ship_id, instant):
        """NaN only keeps a place, and is no data."""
        if instant:
            values = (await self.now(query, ship_id)).values()
        else:
            span = {"start": time.time() - 60, "end": time.time(), "step": 1}
            data = await self.get("query_range", query=filled_in(query, ship_id), **span)
            values = (
                [float(v) for each in data["result"] for _, v in each["values"]] if data else []
            )
        return any(not math.isnan(value) for value in values)

    async def until(self, query, condition=bool):
        async def met():
            return condition(found := await self.now(query)) and [found]

        return (await eventually(met))[0]


@asynccontextmanager
async def scraping(folder, data, more_jobs=()):
    """`keelwatch grafana targets`, and Prometheus on the files that it writes, but quicker."""
    command = program("prometheus")
    follower = start(*cli.COMMAND, "grafana", "targets", folder, "--data", data)
    try:
        await until((folder / "targets.json").exists)
        config = yaml.safe_load((folder / "prometheus.yml").read_text())
        config["global"] = dict.fromkeys(config["global"], "1s")
        config["scrape_configs"] += more_jobs
        (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
        address = f"127.0.0.1:{free_port()}"
        server = start(
            command,
            f"--config.file={folder / 'prometheus.yml'}",
            f"--storage.tsdb.path={folder / 'store'}",
            f"--web.listen-address={address}",
            "--log.level=error",
        )
        try:
            yield Prometheus(address)
        finally:
            await stop(server)
    finally:
        await stop(follower)
