"""Reading text, as people write it, into expression trees."""
