# docker compose up --build -d, then http://127.0.0.1:8050/. See docs/deployment.md.
services:
  neumann-dash:
    build: .
    restart: unless-stopped
    ports:
      - "127.0.0.1:8050:8050" # loopback only: a proxy in front adds TLS and login
    environment:
      NEUMANN_DASH_WORKERS: "4"
      NEUMANN_DASH_PREFIX: "/"
      NEUMANN_DASH_MAX_SECONDS: "10"
    stop_grace_period: 70s # so that requests under way are answered
    mem_limit: 2g
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
