"""Figures as a mate would say them."""


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    minutes = round(seconds / 60)
    if minutes < 90:
        return f"{minutes} min"
    if minutes < 48 * 60:
        return f"{minutes // 60} h {minutes % 60:02d} min"
    return f"{minutes / 1440:.0f} days"


def trim(trim_m: float) -> str:
    if abs(trim_m) < 0.005:
        return "even keel"
    return f"{abs(trim_m):.2f} m by the {'stern' if trim_m < 0 else 'head'}"


def heel(heel_deg: float) -> str:
    if abs(heel_deg) < 0.05:
        return "upright"
    return f"{abs(heel_deg):.1f}° to {'port' if heel_deg < 0 else 'starboard'}"
