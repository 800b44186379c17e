"""Files that are not text: what each is, and the libraries that open them."""
