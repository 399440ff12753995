"""Whatever changes the data: deliveries, retractions, rulings and stations."""
