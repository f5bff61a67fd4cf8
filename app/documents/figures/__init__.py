"""What is drawn: T-diagrams and the schematic of a network."""
