# Three replicas behind HAProxy, on port 8080:  docker compose -f deploy/compose.yaml up -d
# More of them:                                 ... up -d --scale vertexd=6

x-hardened: &hardened
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # The drain's grace, one job's time, and its reply.
  stop_grace_period: 45s

services:
  vertexd:
    <<: *hardened
    image: vertexd
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args: [BASE]
    # A name without a value is taken from the shell, if it is set there.
    environment:
      - VERTEXD_DRAIN_GRACE_MS=3000
      - VERTEXD_WORKER_MEMORY_MB=1536
      - VERTEXD_MAX_INFLIGHT_MB=512
      - VERTEXD_TOKEN
      - VERTEXD_SIGNING_KEY
    deploy:
      replicas: 3
      resources:
        limits: {cpus: "2", memory: 5g}

  haproxy:
    <<: *hardened
    image: haproxy:3.0
    depends_on: [vertexd]
    ports: ["${PUBLISH:-127.0.0.1:8080}:8080"]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
