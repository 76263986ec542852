"""What every layer uses: arrays, immutable objects, pickles and optional packages."""
