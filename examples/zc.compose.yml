# The example ZC in the place of ours. For a program of your own, give the service its image too.
#
#   ATP_RUN=mine docker-compose -f docker-compose.yml -f examples/zc.compose.yml up

services:
  bench:
    environment:
      ATP_OPTIONS: "--outside zc ${ATP_OPTIONS:-}"

  zc:
    entrypoint: [python, /examples/zc.py]
    command: ["/runs/${ATP_RUN:?name the run's folder}/outside/zc.json"]
    volumes:
      - "./examples:/examples:ro"
      - "${ATP_RESULTS:-./runs}:/runs:ro"
