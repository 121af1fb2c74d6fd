"""Following one curve: its arcs, its turning points, and why it ends."""
