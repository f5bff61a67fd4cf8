"""Define the project: what it holds, how it is checked, and how it is edited."""
