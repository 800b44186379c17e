"""The live condition and its forecasts, printed for people."""

from keelwatch import wording
from keelwatch.stability import Criterion
from keelwatch.stability.damage_criterion import shown
from keelwatch_cli.condition_report import print_afloat, print_criteria, print_verdict
from keelwatch_cli.output import console, figure, plain, say, table, warn
from keelwatch_contracts.stability import Condition, Forecast, Stability

_TREND_ROWS = 6


def print_stability(message: Stability) -> None:
    say(
        f"{message.time:%Y-%m-%d %H:%M} UTC: {message.mode} limits, "
        f"in water of {message.water_density_t_m3:.3f} t/m³, "
        f"{message.zone} zone{', with icing' * message.ice}",
        "bold",
    )
    criteria: tuple[Criterion, ...] = ()
    if now := message.now:
        criteria = tuple(Criterion(**each.model_dump(exclude={"text"})) for each in now.criteria)
        _print_figures(now)
        print_criteria(criteria)
    _print_forecast("At the present rates", message.forecast)
    _print_forecast("Along the plan", message.plan)
    for each in shown(message.departure):
        if each.status == "fail":
            say(f"Not fit for sea at the plan's end. {each.text}", "yellow")
    if message.cure:
        say(f"What to do. {message.cure.text}", "bold")
    console.line()
    warn([*message.problems, *message.warnings])
    print_verdict(message.verdict, criteria)


def print_contents(message: Stability) -> None:
    rows = table("", "Name", ">Tonnes", ">t/h", "", "From")
    for tank in message.tanks:
        if tank.mass_t != 0 or tank.rate_t_h:
            density = f"{tank.density_t_m3:.3f} t/m³" if tank.density_t_m3 else ""
            rate = figure(tank.rate_t_h) if tank.rate_t_h else ""
            rows.add_row("Tank", plain(tank.id), figure(tank.mass_t, 1), rate, density, tank.source)
    for hold in message.holds:
        stowage = f"{hold.stowage_factor_m3_t:.3f} m³/t" if hold.stowage_factor_m3_t else ""
        kind = "liquid" if hold.liquid else "grain" if hold.grain else None
        heap = f"heaped at {hold.repose_deg:g}°" if hold.repose_deg else None
        cargo = plain(", ".join(filter(None, (stowage, hold.cargo, kind, heap))))
        rate = figure(hold.rate_t_h) if hold.rate_t_h else ""
        rows.add_row("Hold", plain(hold.id), figure(hold.mass_t, 1), rate, cargo, hold.source)
    for w in message.weights:
        place = f"x {w.lcg_m:g}, y {w.tcg_m:g}, z {w.vcg_m:g} m"
        rows.add_row("Weight", plain(w.name), figure(w.mass_t, 1), "", place, "entered")
    console.print(rows)
    warn(message.problems)


def _print_figures(c: Condition) -> None:
    say(f"Displacement {c.displacement_t:.0f} t, deadweight {c.deadweight_t:.0f} t")
    print_afloat((c.draft_aft_m, c.draft_mid_m, c.draft_fore_m), c.marks_m, c.trim_m, c.heel_deg)
    say(f"GM {c.gm_m:.2f} m, after {c.free_surface_m:.2f} m for free surfaces")


def _print_forecast(title: str, forecast: Forecast | None) -> None:
    if forecast is None:
        return
    trend, last = forecast.trend, len(forecast.trend.time_s) - 1
    console.line()
    if not last:
        say(f"{title}: no tank or hold is seen to be changing.")
        return
    rows = table(title, ">Aft m", ">Fore m", ">Heel °", ">GM m", ">Shear %", ">Bending %")
    for step in sorted({round(last * row / _TREND_ROWS) for row in range(_TREND_ROWS + 1)}):
        time_s = trend.time_s[step]
        when = f"{100 * step / last:.0f} % done" if time_s is None else wording.duration(time_s)
        rows.add_row(
            when if step else "now",
            figure(trend.draft_aft_m[step], 2),
            figure(trend.draft_fore_m[step], 2),
            figure(trend.heel_deg[step], 1),
            figure(trend.gm_m[step], 2),
            figure(trend.shear_pct[step]),
            figure(trend.bending_pct[step]),
        )
    console.print(rows)
    for breach in forecast.breaches:
        say(f"{breach.text}.", "bold red")
    warn(forecast.problems)
