"""What every room of the engine uses: time as integers, errors and compilation."""
