"""What a dated series means as prices: its units, its rates and its seasons. Start at `read`."""
