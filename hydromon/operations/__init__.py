"""Running unattended: the schedule, the inbox, mail, the ledger, status and backups."""
