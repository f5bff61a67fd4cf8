"""Store projects, control who may open them, and keep the history of their edits."""
