# A portal for production, behind your own HTTPS proxy. See docs/deployment.md.
name: sigeof

x-portal: &portal
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgresql://sigeof:${POSTGRES_PASSWORD:?Set it in .env}@database/sigeof
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0
    SIGEOF_SECRET_KEY: ${SIGEOF_SECRET_KEY:?Set it in .env}
    SIGEOF_HTTPS: ${SIGEOF_HTTPS:-true}
    SIGEOF_PROXIES: ${SIGEOF_PROXIES:-1} # 0 to try it without a proxy
  env_file: .env # for any other setting
  volumes:
    - home:/var/lib/sigeof
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-background: &background
  <<: *portal
  stop_grace_period: 1m # a job that needs longer runs again at the next start
  healthcheck:
    test: [CMD-SHELL, "find /tmp/heartbeat -mmin -1 | grep -q ."]
    interval: 30s
    start_period: 1m

services:
  database:
    image: postgis/postgis:17-3.5
    restart: unless-stopped
    user: postgres
    shm_size: 1gb
    command: >-
      postgres -c jit=off -c shared_buffers=1GB -c work_mem=32MB -c maintenance_work_mem=256MB
      -c max_wal_size=4GB -c random_page_cost=1.1 -c max_locks_per_transaction=1024
      -c max_connections=200 -c client_connection_check_interval=1s
    environment:
      POSTGRES_USER: sigeof
      POSTGRES_DB: sigeof
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's first start answers on the socket while it is still setting up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=sigeof]
      interval: 5s
      start_period: 2m

  redis:
    image: redis:7.2
    restart: unless-stopped
    user: redis
    command: >-
      redis-server --requirepass ${REDIS_PASSWORD:?Set it in .env}
      --maxmemory 512mb --maxmemory-policy volatile-lru --stop-writes-on-bgsave-error no
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s

  migrate:
    <<: *portal
    restart: "no"
    command: sigeof migrate
    depends_on:
      database: {condition: service_healthy}

  web:
    <<: *portal
    command: gunicorn --config=python:sigeof.gunicorn --bind=0.0.0.0:8000
    ports:
      - 127.0.0.1:${SIGEOF_PORT:-8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/healthz", timeout=10)
      interval: 30s
      start_period: 1m

  ingest:
    <<: *background
    command: celery --app=sigeof.celery --quiet worker --queues=ingest --concurrency=2 --hostname=ingest@%h

  export:
    <<: *background
    command: celery --app=sigeof.celery --quiet worker --queues=export --concurrency=2 --hostname=export@%h

  processing:
    <<: *background
    command: celery --app=sigeof.celery --quiet worker --queues=processing --concurrency=2 --hostname=processing@%h

  chores:
    <<: *background
    command: celery --app=sigeof.celery --quiet worker --queues=celery --concurrency=1 --hostname=chores@%h

  scheduler:
    <<: *background
    command: celery --app=sigeof.celery --quiet beat

volumes:
  database:
  home:
  redis:
