"""The local server and the page of `keelwatch ship review`."""
