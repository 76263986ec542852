"""Curves over wavelength: `Spectra`, resampling and the built-in tables."""
