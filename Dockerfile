FROM python:3.11-slim

ENV PORT=8050 PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 OPENBLAS_NUM_THREADS=1

COPY requirements.txt /src/
RUN pip install -r /src/requirements.txt

COPY pyproject.toml README.md LICENSE /src/
COPY assets /src/assets
COPY neumann_dash /src/neumann_dash
RUN pip install --no-deps /src && rm -r /src && useradd --create-home --uid 10001 app

USER app
WORKDIR /home/app
EXPOSE 8050
# http.client, unlike urllib, does not send this through $HTTP_PROXY.
HEALTHCHECK --interval=30s --timeout=10s --start-period=20s CMD ["python", "-c", \
    "import os, sys, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=8); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
CMD ["neumann-dash", "serve", "--host", "0.0.0.0"]
