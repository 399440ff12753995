"""The pages of an administrator. None shows or takes a secret of the settings."""
