"""Running unattended: jobs say when to look for work, and the ledger says what is owed."""
