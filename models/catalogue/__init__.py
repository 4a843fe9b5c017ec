"""The publications and model sets at hand: finding, checking and adopting them."""
