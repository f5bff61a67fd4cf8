"""Everything that is read, drawn or written: imports, exports, figures, reports and replies."""
