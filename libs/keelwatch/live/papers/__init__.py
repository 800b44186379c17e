"""The papers of a port call: what is recorded, what follows from it, and how it is printed."""
