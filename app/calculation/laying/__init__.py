"""Work out how a network is laid: its manholes, its profiles, and what has to be bought."""
