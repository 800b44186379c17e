"""Between the loading computer's messages and its library."""

from datetime import datetime

from keelwatch.stability import Bulk, Liquid, Loading, Weight
from keelwatch_contracts import stability as wire


def loading_of(message: wire.Stability) -> Loading:
    """What the message was worked out for. What is unknown is left out: see its `quality`."""
    return Loading(
        tanks={
            tank.id: Liquid(tank.mass_t, tank.density_t_m3, tank.free_surface)
            for tank in message.tanks
            if tank.mass_t is not None and tank.density_t_m3
        },
        holds={
            hold.id: Bulk(hold.mass_t, hold.stowage_factor_m3_t)
            for hold in message.holds
            if hold.mass_t is not None and hold.stowage_factor_m3_t
        },
        weights=tuple(Weight(**weight.model_dump()) for weight in message.weights),
        mode=message.mode,
        water_density_t_m3=message.water_density_t_m3,
    )


def entry_of(loading: Loading, operator: str, time: datetime) -> wire.EnterLoading:
    """The request that enters a whole loading, in place of all that was entered before."""
    return wire.EnterLoading(
        time=time,
        operator=operator,
        replace=True,
        mode=loading.mode,
        weights=tuple(wire.Weight(**weight.model_dump()) for weight in loading.weights),
        holds=tuple(
            wire.HoldEntry(hold=id, **bulk._asdict()) for id, bulk in loading.holds.items()
        ),
        tanks=tuple(
            wire.TankEntry(tank=id, **liquid._asdict())
            if liquid.mass_t or liquid.free_surface == "max"
            else wire.TankEntry(tank=id, mass_t=0.0)  # its density is that of nothing
            for id, liquid in loading.tanks.items()
        ),
    )
