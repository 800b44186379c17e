"""Reports to the office over a link that is slow and often down."""
