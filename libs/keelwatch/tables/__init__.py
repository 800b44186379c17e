"""Reading tables of numbers, and looking values up in them."""
