"""The copies of the lessons that the `ldtools` command writes and keeps up to date."""
