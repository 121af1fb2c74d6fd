"""The page and the API as one WSGI application, and running it."""
