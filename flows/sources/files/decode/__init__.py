"""First stage: from bytes to sheets of cells."""
