"""The alarms of tanks and manifolds, one small module for each topic."""
