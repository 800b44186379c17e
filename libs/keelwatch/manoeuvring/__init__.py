"""How a ship moves and is steered to an offshore loading point. Many ships step at once."""
