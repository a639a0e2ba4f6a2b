services:
  api:
    build: .
    init: true
    restart: unless-stopped
    environment:
      REDIS_URL: redis://redis:6379
      WORKER_THREADS: "0"
    ports:
      - "127.0.0.1:3000:3000"
    depends_on:
      redis:
        condition: service_healthy

  worker:
    build: .
    command: worker
    init: true
    restart: unless-stopped
    environment:
      REDIS_URL: redis://redis:6379
    # The image's check is over HTTP, which a worker does not serve.
    healthcheck:
      disable: true
    depends_on:
      redis:
        condition: service_healthy

  redis:
    image: redis:7-bookworm
    command: redis-server /etc/redis/redis.conf
    restart: unless-stopped
    volumes:
      - redis:/data
      - ./docker/redis.conf:/etc/redis/redis.conf:ro
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  redis:
