from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.ships.designs import DESIGNS
from keelwatch_sim.ships.regenerate import regenerate

for name, design in DESIGNS.items():
    regenerate(SHIPS / name, design)
    print(f"Regenerated {name}")
