"""Bodies, tables and forecasts, and the channels that their colours are in."""
