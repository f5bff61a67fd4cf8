"""What the reader and the writer of one file format share, and scanned pictures."""
