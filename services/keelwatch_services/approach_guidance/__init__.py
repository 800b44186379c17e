"""approach-guidance: advice for bringing a tanker to an offshore loading point."""
