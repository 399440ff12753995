"""Who may use the console and the API: users, their credentials and their logins."""
