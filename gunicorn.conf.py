"""`gunicorn app:server` reads this, and so runs as `neumann-dash serve` does: on loopback."""

from neumann_dash.server import launch

globals().update(launch.gunicorn_settings(f"127.0.0.1:{launch.read_port()}", launch.read_workers()))
