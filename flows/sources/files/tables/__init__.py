"""Third stage: finding the tables around the dates, and their series."""
