"""One whole adjustment on arrays, with no pandas."""
