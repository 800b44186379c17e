"""Records the ship's figures, and draws them over time."""
