"""Proving a ship's tables against physics, and against the rest of the ship.

    prove_table(table, "hydrostatics", particulars)   # one table, just read
    ship.proof.disproofs                              # all of a ship folder

Each test is a bound or an identity that holds for any hull or tank. Its tolerance comes from the
table's own step and rounding, and from what the shipbuilder is free to do. Nothing here needs
numpy, as every service proves the tables that it uses as it starts.
"""

from keelwatch.ship.proof.disproof import Cell, Disproof
from keelwatch.ship.proof.names import names_both_sides, side_of
from keelwatch.ship.proof.one_table import prove_table
from keelwatch.ship.proof.tanks import Stated
from keelwatch.ship.proof.whole_ship import Proof

__all__ = ["Cell", "Disproof", "Proof", "Stated", "names_both_sides", "prove_table", "side_of"]
