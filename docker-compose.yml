services:
  database:
    image: postgres:18
    user: postgres
    # Parallel queries need more than Docker's 64 MB.
    shm_size: 256mb
    environment:
      POSTGRES_USER: ledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for example in a file named .env}
    volumes:
      - ledger:/var/lib/postgresql
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "ledger"]
      interval: 5s
      retries: 12
    restart: unless-stopped

  server:
    build: .
    user: "1000"
    command: ["serve", "--host", "0.0.0.0", "--workers", "2"]
    env_file:
      - path: .env
        required: false
    environment:
      TARIFF_LEDGER_DB: postgresql://ledger@database/ledger
      PGPASSWORD: ${POSTGRES_PASSWORD}
      # For each of the two workers. PostgreSQL allows 100 in all, and commands and backups need some too.
      TARIFF_LEDGER_POOL_SIZE: ${TARIFF_LEDGER_POOL_SIZE:-30}
      # Believe the proxy's X-Forwarded-Proto, so that links are https. Only this machine can reach the port.
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-*}
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health', timeout=3)"]
      interval: 10s
      start_period: 20s
    cap_drop: [ALL]
    stop_grace_period: 35s
    depends_on:
      database:
        condition: service_healthy
    restart: unless-stopped

  scheduler:
    profiles: [cluster]
    build: .
    user: "1000"
    entrypoint: ["dask", "scheduler", "--no-dashboard"]
    healthcheck:
      test: ["CMD", "python", "-c", "import socket; socket.create_connection(('127.0.0.1', 8786), 3)"]
      interval: 10s
    cap_drop: [ALL]
    restart: unless-stopped

  worker:
    profiles: [cluster]
    build: .
    user: "1000"
    entrypoint: ["dask", "worker", "tcp://scheduler:8786", "--nworkers", "2", "--nthreads", "1", "--no-dashboard"]
    environment:
      TARIFF_LEDGER_DB: postgresql://ledger@database/ledger
      PGPASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      test: ["CMD", "python", "-c", "import socket; socket.create_connection(('scheduler', 8786), 3)"]
      interval: 30s
    cap_drop: [ALL]
    depends_on:
      scheduler:
        condition: service_healthy
    restart: unless-stopped

volumes:
  ledger:
