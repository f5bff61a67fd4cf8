"""Edit a project. Every edit is a list of changes to elements, and so has an inverse."""
