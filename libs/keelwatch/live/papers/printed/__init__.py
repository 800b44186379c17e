"""Each paper as a document to print and sign."""
