"""Ship folders with a hull, spaces and openings, and no tables."""

import json

from keelwatch.damage import load_damage_model
from keelwatch.ship import load_ship
from tests.support.meshes import binary_stl, box

MAST = ("Mast vent", "unprotected", 50, 0, 60)  # so high that no range ends at it


def part(group, id, x, y=None, z=None, **keys):
    """A table of ship.toml. `x`, `y` and `z` are each a pair of ends."""
    keys = {"id": id, "x_aft_m": x[0], "x_fore_m": x[1], **keys}
    text = f"[[{group}]]\n" + "".join(f"{key} = {json.dumps(v)}\n" for key, v in keys.items())
    if y:
        text += f'shape = {{ kind = "box", y_min_m = {y[0]}, y_max_m = {y[1]}, '
        text += f"z_min_m = {z[0]}, z_max_m = {z[1]} }}\n"
    return text


def space(id, x, y=None, z=(0, 10), **keys):
    return part("spaces", id, x, y, z, **keys)


def tank(id, x, y, z=(0, 10), use="cargo", **keys):
    return part("tanks", id, x, y, z, use=use, **keys)


def write_ship(
    folder,
    *parts,
    size=(100, 20, 10),
    mass_t=10250,
    centre=(50, 0, 7),
    openings=(MAST,),
    corners=None,
    kind="tanker",
    more="",
):
    """By default a box barge, whose lightship is evenly spread and floats at 5 m."""
    folder.mkdir(parents=True, exist_ok=True)
    length, breadth, depth = size
    if corners is None:
        corners = box((0, -breadth / 2, 0), (length, breadth / 2, depth))
    (folder / "hull.stl").write_bytes(binary_stl(corners))
    (folder / "lightship.csv").write_text(f"x_aft_m,x_fore_m,mass_t\n0,{length},{mass_t}\n")
    text = f'format = 1\nname = "Barge"\ntype = "{kind}"\nhull = {{ file = "hull.stl" }}\n'
    text += f"lpp_m = {length}\nbreadth_m = {breadth}\ndepth_m = {depth}\n"
    text += f"summer_draft_m = {0.7 * depth}\n{more}\n[lightship]\nmass_t = {mass_t}\n"
    text += "lcg_m = {}\ntcg_m = {}\nvcg_m = {}\n".format(*centre)
    text += 'distribution = "lightship.csv"\n' if centre[0] == length / 2 else ""
    for id, opening_kind, x, y, z, *leads_to in openings:
        text += f'[[openings]]\nid = "{id}"\nkind = "{opening_kind}"\n'
        text += f"x_m = {x}\ny_m = {y}\nz_m = {z}\n"
        text += "".join(f'leads_to = "{each}"\n' for each in leads_to)
    (folder / "ship.toml").write_text(text + "".join(parts))
    (folder / "conditions").mkdir(exist_ok=True)
    (folder / "conditions/light.toml").write_text('name = "Light"\n')
    return folder


def barge(folder, *parts, **keys):
    return load_damage_model(load_ship(write_ship(folder, *parts, **keys)))


def levers(stage):
    return dict(zip(stage.gz.heel_deg.tolist(), stage.gz.gz_m.tolist(), strict=True))


# A cargo tank between two long wing tanks. All the rest is void.
WING_TANKER = (
    tank("C", (42, 58), (-8, 8)),
    space("VA", (30, 42), (-8, 8)),
    space("VF", (58, 70), (-8, 8)),
    tank("WP", (30, 70), (-10, -8), use="ballast"),
    tank("WS", (30, 70), (8, 10), use="ballast"),
    *(space(id, (x, x + 15)) for id, x in (("A2", 0), ("A1", 15), ("F1", 70), ("F2", 85))),
)
