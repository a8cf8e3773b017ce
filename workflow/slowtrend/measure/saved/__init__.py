"""The numbers in a result folder: writing them (`tables`), and opening them again (`result`)."""
