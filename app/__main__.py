"""`python -m app` is the same as `vodohin`."""

from app.cli import main

main()
