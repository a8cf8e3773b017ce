"""The released helpers that worked on raw rows. The product reads files with `data.tables`."""
