"""What every subject uses: transactions, access rules, the event log, keys and the factor tables in force."""
