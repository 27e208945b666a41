# One container:              docker compose up
# PostgreSQL and two workers: see "Several machines" in docs/operations.md

x-flowshop: &flowshop
  build: .
  init: true
  restart: unless-stopped
  # Long enough for the longest call to /schedule to be answered.
  stop_grace_period: 3m

x-settings: &settings
  FLOWSHOP_ALLOWED_HOSTS: ${FLOWSHOP_ALLOWED_HOSTS:-}
  FLOWSHOP_API_KEYS: ${FLOWSHOP_API_KEYS:-}
  FLOWSHOP_DATABASE_URL: ${FLOWSHOP_DATABASE_URL:-}
  FLOWSHOP_LOG_LEVEL: ${FLOWSHOP_LOG_LEVEL:-}
  FLOWSHOP_QUEUE_SIZE: ${FLOWSHOP_QUEUE_SIZE:-}
  FLOWSHOP_RUN_QUEUE_SIZE: ${FLOWSHOP_RUN_QUEUE_SIZE:-}
  FLOWSHOP_RUN_RETENTION_DAYS: ${FLOWSHOP_RUN_RETENTION_DAYS:-}
  FLOWSHOP_RUN_WORKERS: ${FLOWSHOP_RUN_WORKERS:-}
  FLOWSHOP_WORKER_TIMEOUT: ${FLOWSHOP_WORKER_TIMEOUT:-}
  FLOWSHOP_WORKERS: ${FLOWSHOP_WORKERS:-}
  PGPASSWORD: ${POSTGRES_PASSWORD:-}

services:
  flowshop:
    <<: *flowshop
    environment: *settings
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["data:/data"]

  worker:
    <<: *flowshop
    profiles: [postgres]
    command: [worker, --host=0.0.0.0, --port=8000]
    environment: *settings
    # Without FLOWSHOP_DATABASE_URL the workers then still see the service's runs.
    volumes: ["data:/data"]
    deploy: {replicas: 2}
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:17-bookworm
    profiles: [postgres]
    restart: unless-stopped
    environment:
      POSTGRES_USER: flowshop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=flowshop]
      interval: 5s

volumes:
  data:
  postgres:
