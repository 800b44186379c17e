from gas_plugin.messages import ASK_PEAK, AskPeak
from keelwatch.paperwork import Document, Fact
from keelwatch.paperwork.cells import heading, known
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access


async def report(bus, ship, clock, days):
    peak = await bus.request(ASK_PEAK, AskPeak(time=clock.now()))
    facts = [*heading(ship, clock.now()), Fact("Highest since the start, ppm", known(peak.ppm))]
    return Document("Gas report", facts=facts)


REPORT = Report("Gas report", "gas-watch", report, Access(asks=(ASK_PEAK,)))
