"""From a file's bytes to a dated table: encodings, cells, dates and layouts. Start at `read`."""
