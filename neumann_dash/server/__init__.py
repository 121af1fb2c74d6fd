"""The page and the API as one WSGI application, and running it.

app               the application
http              what applies to every request
routes            the API
proving           a request for proofs, in a subprocess
proving_process   that subprocess
slots             how many of those run at once
launch            `serve`, and gunicorn's settings
worker            gunicorn's worker, adapted
"""
