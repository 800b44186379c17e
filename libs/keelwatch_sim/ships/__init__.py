"""The demo ships. `python -m keelwatch_sim.ships` regenerates what follows from their geometry."""
