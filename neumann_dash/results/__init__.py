"""What comes back, and how many of its digits to print."""
