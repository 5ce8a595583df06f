"""What every method stands on: checked input, working coordinates, ties and the runner."""
