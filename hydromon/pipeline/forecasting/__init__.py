"""Training, forecasting and verifying, for this month or for past ones."""
