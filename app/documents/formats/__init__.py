"""Hold what the reader and the writer of a file format share, and read scanned pictures."""
