# See docs/docker.md. There is no default password: put POSTGRES_PASSWORD in a .env file.
name: hydromon

x-image: &image
  build: .
  restart: unless-stopped
  init: true

x-installation: &installation
  <<: *image
  environment:
    # The password travels apart from the URL, so that it may hold any character.
    HYDROMON_DATABASE_URL: postgresql://hydromon@postgres/hydromon
    PGPASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
  # Any HYDROMON_ setting may go there too.
  env_file:
    - path: .env
      required: false
  volumes:
    - home:/data
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    # Parallel queries share their work through it, and Docker's default is 64 MB.
    shm_size: 1g
    environment:
      POSTGRES_USER: hydromon
      POSTGRES_DB: hydromon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the image first starts a temporary server on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, hydromon]
      interval: 5s
      retries: 24

  scheduler:
    <<: *installation
    command: [hydromon, schedule, run]
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, hydromon, schedule, health]
      interval: 1m
      start_period: 1m

  console:
    <<: *installation
    command: [hydromon, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/healthz")
      interval: 30s
      start_period: 1m

  # Dask runs whatever it is sent, so its port stays inside the Compose network.
  dask-scheduler:
    <<: *image
    profiles: [dask]
    command: [dask, scheduler, --port, "8786", --no-dashboard]
    healthcheck:
      test: [CMD, python, -c, 'import socket; socket.create_connection(("127.0.0.1", 8786))']
      interval: 10s
      start_period: 30s

  dask-worker:
    <<: *image
    profiles: [dask]
    command: [dask, worker, "tcp://dask-scheduler:8786", --nthreads, "1", --worker-port, "9000", --no-dashboard]
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD, python, -c, "import socket; socket.create_connection((socket.gethostname(), 9000))"]
      interval: 30s
      start_period: 30s
    depends_on:
      dask-scheduler:
        condition: service_healthy

volumes:
  postgres:
  home:
