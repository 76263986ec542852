"""Two colour systems, and what is asked of them."""
