"""Debian's Firefox, worked with real keys through its Marionette port.

Playwright needs a Firefox of its own, and Mozilla's client does not import on Python 3.13.
"""

import asyncio
import json
import os
import subprocess
import time
from contextlib import asynccontextmanager, contextmanager

from tests.support.browser import LISTEN
from tests.support.needs import program
from tests.support.peers import child
from tests.support.system import PATIENCE_S, until

TAB, ENTER, SHIFT = "\ue004", "\ue007", "\ue008"
_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
_PREFERENCES = {
    "marionette.port": 0,
    # It can look up no name, and so reaches nothing but the address that it is given.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.connectivity-service.enabled": False,
    "network.captive-portal-service.enabled": False,
}


class Firefox:
    def __init__(self, reader, writer):
        self._reader, self._writer = reader, writer

    async def receive(self):
        length = int((await self._reader.readuntil(b":"))[:-1])
        return json.loads(await self._reader.readexactly(length))

    async def command(self, name, **given):
        data = json.dumps([0, 1, f"WebDriver:{name}", given]).encode()
        self._writer.write(b"%d:%s" % (len(data), data))
        _, _, error, result = await self.receive()
        assert not error, error
        return result.get("value")

    async def evaluate(self, script, *arguments):
        return await self.command("ExecuteScript", script=f"return {script}", args=arguments)

    async def shows(self, selector, text=""):
        """Wait until the first that fits has this text."""
        await self._until(f"document.querySelector({json.dumps(selector)})?.textContent", text)

    async def hears(self, *hertz):
        await self._until("window.tones.join()", ",".join(map(str, hertz)))

    async def listen(self):
        """Note each tone from now on, until the page is loaded again."""
        await self.command("ExecuteScript", script=LISTEN, args=[])

    async def _until(self, script, text):
        deadline_s = time.monotonic() + PATIENCE_S
        while (found := await self.evaluate(script)) is None or text not in found:
            assert time.monotonic() < deadline_s, f"{script} has {found!r}, and not {text!r}"
            await asyncio.sleep(0.2)

    async def type(self, text, holding=""):
        """Into whatever has the focus."""
        strokes = [("keyDown", key) for key in holding]
        strokes += [(way, key) for key in text for way in ("keyDown", "keyUp")]
        strokes += [("keyUp", key) for key in holding]
        actions = [{"type": way, "value": key} for way, key in strokes]
        await self.command(
            "PerformActions", actions=[{"type": "key", "id": "k", "actions": actions}]
        )

    async def tab_to(self, selector, backwards=False):
        await self.shows(selector)
        for _ in range(30):
            if await self.evaluate("document.activeElement.matches(arguments[0])", selector):
                return
            await self.type(TAB, holding=SHIFT * backwards)
        raise AssertionError(f"the Tab key never reaches {selector}")

    async def click(self, selector):
        await self.shows(selector)
        element = await self.command("FindElement", using="css selector", value=selector)
        await self.command("ElementClick", id=next(iter(element.values())))


@contextmanager
def _speaker(folder):
    """With no sound device, Firefox starts no tone. Yields the environment that gives it one."""
    socket = folder / "sound"
    env = os.environ | {"HOME": str(folder), "PULSE_SERVER": f"unix:{socket}"}
    modules = "--load=module-null-sink", f"--load=module-native-protocol-unix socket={socket}"
    flags = "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"
    with child(program("pulseaudio"), *flags, *modules, env=env, **_QUIET):
        yield env


@asynccontextmanager
async def firefox(url, profile):
    profile.mkdir()
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in _PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = program("firefox-esr"), "--headless", "--marionette", "--profile", profile
    port_file = profile / "MarionetteActivePort"
    with _speaker(profile) as env, child(*command, env=env, **_QUIET):
        port = await until(lambda: port_file.exists() and port_file.read_text().strip())
        reader, writer = await asyncio.open_connection("127.0.0.1", int(port))
        try:
            page = Firefox(reader, writer)
            await page.receive()  # its greeting
            await page.command("NewSession")
            await page.command("Navigate", url=url)
            yield page
        finally:
            writer.close()
