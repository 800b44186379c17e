"""A tanker's whole voyage, from flows through lines. It uses no calculation of the watch."""
