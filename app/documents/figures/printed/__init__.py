"""Draw figures for black-and-white print, as lines and labels in millimetres of paper."""
