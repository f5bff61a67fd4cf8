"""Reports: the explanatory note for Word and as PDF, the workbook, and diagrams for CAD."""
