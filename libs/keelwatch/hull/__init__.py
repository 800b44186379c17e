"""Hull and tank geometry, from which booklet tables are made."""
