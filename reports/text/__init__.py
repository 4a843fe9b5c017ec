"""Languages, phrases and numbers, and the settings that choose them."""
