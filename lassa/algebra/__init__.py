"""Text to expressions; exact identity, sign and Hurwitz tests; the search for a witness."""
