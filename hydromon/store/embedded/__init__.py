"""The Postgres that hydromon carries, for installations that have none of their own."""
