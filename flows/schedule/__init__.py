"""Running unattended: when to look for a new month, and whom to tell."""
