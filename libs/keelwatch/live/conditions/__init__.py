"""Loading conditions as the officer edits them, apart from the ship as it is."""
