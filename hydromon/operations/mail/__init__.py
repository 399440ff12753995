"""E-mail. Every message goes through the outbox, where it is queued once and retried."""
