// Colours that a theme.typ may set, and need not.
#let up = rgb("#0b7267")
