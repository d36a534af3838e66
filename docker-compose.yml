# One train in real time: a container for each node, and one for the bench.
# Written by `atp compose --trains 1`. docs/compose.md lists the variables.

x-container: &container
  image: ${ATP_IMAGE:-atp-runtime}
  pull_policy: never
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-node: &node
  <<: *container
  entrypoint: [atp, node, --store, /var/tmp, --patience, 2min]
  environment:
    ATP_NETWORK: "${ATP_NETWORK:-10.213}"
  # So that a node can start while it is disconnected from one of its networks.
  sysctls: {net.ipv4.ip_nonlocal_bind: 1}
  depends_on: [train]

# The host has no address on these networks, so nothing on it can reach a node or control.
x-network: &network
  internal: true
  driver_opts: {com.docker.network.bridge.inhibit_ipv4: "true"}

services:
  bench:
    <<: *container
    command: [atp-bench]
    # docker/bench makes the run's folder, and then gives up root and these capabilities.
    user: root
    cap_add: [CHOWN, DAC_OVERRIDE, SETGID, SETUID]
    environment:
      ATP_NETWORK: "${ATP_NETWORK:-10.213}"
      ATP_TRAINS: "1"
      ATP_COMMAND: "${ATP_COMMAND:-run}"
      ATP_SCENARIO: "${ATP_SCENARIO:-}"
      ATP_OPTIONS: "${ATP_OPTIONS:-}"
      ATP_RUN: "${ATP_RUN:-}"
      ATP_PORT: "${ATP_PORT:-8765}"
    ports:
      - "127.0.0.1:${ATP_PORT:-8765}:${ATP_PORT:-8765}"
    volumes:
      - "${ATP_RESULTS:-./runs}:/atp/runs"
      - ".:/checkout:ro"
    # Last up is first down: Ctrl-C ends the run before any node.
    depends_on:
      - end1.cpu1
      - end1.cpu2
      - end1.vpb
      - end1.ccnv
      - end1.viom
      - end2.cpu1
      - end2.cpu2
      - end2.vpb
      - end2.ccnv
      - end2.viom
      - zc
      - lc
      - cbi
      - train
    stop_grace_period: 30s
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.2"}
      page: {ipv4_address: "${ATP_NETWORK:-10.213}.7.2"}

  train:
    <<: *node
    command: [train]
    # The service that comes first builds the image for all.
    depends_on: []
    build:
      context: "."
      args:
        BASE: ${ATP_BASE:-python:3.11-slim-bookworm}
        BUILD_BASE: ${ATP_BUILD_BASE:-python:3.11-bookworm}
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.16"}
      train_network: {ipv4_address: "${ATP_NETWORK:-10.213}.3.6"}
      trackside: {ipv4_address: "${ATP_NETWORK:-10.213}.5.5"}
      physical: {ipv4_address: "${ATP_NETWORK:-10.213}.6.7"}

  end1.cpu1:
    <<: *node
    command: [end1.cpu1]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.3"}
      dpram: {ipv4_address: "${ATP_NETWORK:-10.213}.1.2"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.2"}

  end1.cpu2:
    <<: *node
    command: [end1.cpu2]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.4"}
      dpram: {ipv4_address: "${ATP_NETWORK:-10.213}.1.3"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.3"}

  end1.vpb:
    <<: *node
    command: [end1.vpb]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.5"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.4"}
      physical: {ipv4_address: "${ATP_NETWORK:-10.213}.6.2"}

  end1.ccnv:
    <<: *node
    command: [end1.ccnv]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.6"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.5"}
      train_network: {ipv4_address: "${ATP_NETWORK:-10.213}.3.2"}
      radio: {ipv4_address: "${ATP_NETWORK:-10.213}.4.2"}

  end1.viom:
    <<: *node
    command: [end1.viom]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.7"}
      train_network: {ipv4_address: "${ATP_NETWORK:-10.213}.3.3"}
      physical: {ipv4_address: "${ATP_NETWORK:-10.213}.6.3"}

  end2.cpu1:
    <<: *node
    command: [end2.cpu1]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.8"}
      dpram: {ipv4_address: "${ATP_NETWORK:-10.213}.1.4"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.6"}

  end2.cpu2:
    <<: *node
    command: [end2.cpu2]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.9"}
      dpram: {ipv4_address: "${ATP_NETWORK:-10.213}.1.5"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.7"}

  end2.vpb:
    <<: *node
    command: [end2.vpb]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.10"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.8"}
      physical: {ipv4_address: "${ATP_NETWORK:-10.213}.6.4"}

  end2.ccnv:
    <<: *node
    command: [end2.ccnv]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.11"}
      backplane: {ipv4_address: "${ATP_NETWORK:-10.213}.2.9"}
      train_network: {ipv4_address: "${ATP_NETWORK:-10.213}.3.4"}
      radio: {ipv4_address: "${ATP_NETWORK:-10.213}.4.3"}

  end2.viom:
    <<: *node
    command: [end2.viom]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.12"}
      train_network: {ipv4_address: "${ATP_NETWORK:-10.213}.3.5"}
      physical: {ipv4_address: "${ATP_NETWORK:-10.213}.6.5"}

  zc:
    <<: *node
    command: [zc]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.13"}
      radio: {ipv4_address: "${ATP_NETWORK:-10.213}.4.4"}
      trackside: {ipv4_address: "${ATP_NETWORK:-10.213}.5.2"}

  lc:
    <<: *node
    command: [lc]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.14"}
      radio: {ipv4_address: "${ATP_NETWORK:-10.213}.4.5"}
      trackside: {ipv4_address: "${ATP_NETWORK:-10.213}.5.3"}

  cbi:
    <<: *node
    command: [cbi]
    networks:
      control: {ipv4_address: "${ATP_NETWORK:-10.213}.0.15"}
      radio: {ipv4_address: "${ATP_NETWORK:-10.213}.4.6"}
      trackside: {ipv4_address: "${ATP_NETWORK:-10.213}.5.4"}
      physical: {ipv4_address: "${ATP_NETWORK:-10.213}.6.6"}

networks:
  control:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.0.0/24"]}
  dpram:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.1.0/24"]}
  backplane:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.2.0/24"]}
  train_network:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.3.0/24"]}
  radio:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.4.0/24"]}
  trackside:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.5.0/24"]}
  physical:
    <<: *network
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.6.0/24"]}
  # Docker publishes no port of an internal network. This one is for the live page alone.
  page:
    driver_opts: {com.docker.network.bridge.enable_ip_masquerade: "false"}
    ipam: {config: [subnet: "${ATP_NETWORK:-10.213}.7.0/24"]}
