"""What every room needs from the machine: the home folder, errors, atomic writes, locks and workers."""
