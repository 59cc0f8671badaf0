"""Who may call: keys, players, dashboard sessions and the audit log."""
