"""What every method does last: the effects return, totals are forced and tables are named."""
