"""Tables as people keep them in spreadsheets: their headings, their cells and their rows."""
