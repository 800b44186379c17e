"""The hub ashore, and the leaf link that joins a ship to it."""
