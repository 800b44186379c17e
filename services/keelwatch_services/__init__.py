"""The services. None imports another: they share only subjects on the bus."""
