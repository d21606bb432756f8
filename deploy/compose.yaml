# docker compose --file deploy/compose.yaml run --rm latdist count /problems/paper.json --checkpoint paper
#
# Whoever reaches a Dask port can run code, so no port is published and the network is internal.

x-service: &service
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  networks: [dask]
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  scheduler:
    <<: *service
    command: [dask, scheduler, --no-dashboard, --dashboard-address, "127.0.0.1:8787"]
    restart: unless-stopped

  worker:
    <<: *service
    command:
      [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --local-directory, /scratch,
       --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    volumes: [/scratch] # on disk, for states that outgrow the memory; /tmp is memory
    depends_on: [scheduler]
    restart: unless-stopped # workers exit with their scheduler
    deploy:
      replicas: ${WORKERS:-2}
      resources:
        limits:
          memory: ${WORKER_MEMORY:-2g}

  latdist:
    <<: *service
    entrypoint: [latdist]
    profiles: [client]
    depends_on: [worker]
    environment:
      DASK_SCHEDULER_ADDRESS: tcp://scheduler:8786
    volumes:
      - jobs:/jobs
      - /var/tmp
      - ${PROBLEMS:-../examples}:/problems:ro

networks:
  dask:
    internal: true

volumes:
  jobs:
