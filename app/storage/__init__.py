"""Postgres and the job queue: tables, transactions and the rules that all services share."""
