"""What comes back, and how to say it: its digits, and its shapes in words."""
