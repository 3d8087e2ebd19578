"""The adapters, a file for each library, and the choice among them."""
