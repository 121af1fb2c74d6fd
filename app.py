"""`gunicorn app:server` and `python app.py` both serve the dashboard."""

from neumann_dash.server.app import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    import sys

    from neumann_dash.cli import main

    raise SystemExit(main(["serve", *sys.argv[1:]]))
