# A call centre whose callers hang up. Run it with `restartsim run FILE`, or find the staff that it needs:
#   restartsim size FILE --for agents=10..60 --target 1e-6
version: 1

parameters:
  agents: 26

model:
  type: network
  classes: [emergency, routine]  # in falling priority
  nodes:
    desk:
      servers: agents
      discipline: priority       # or first-come, preemptive, processor-sharing
      service: {mean: 4}         # minutes
      by-class:
        emergency:
          arrivals: {rate: 0.5}
          patience: {mean: 1}    # a caller who has waited so long hangs up
        routine:
          arrivals: {rate: 2}
          patience: {mean: 5}

measure:
  type: loss                     # the share who hang up, or who find a node with a `capacity` full
  at: desk
  class: emergency

stop:
  precision: 5%
  time-limit: 10m
