# A service behind a load balancer. Run it with `restartsim run FILE`, or find the traffic that it can take:
#   restartsim size FILE --for traffic=0.5..2.5 --target 1e-6
version: 1

parameters:
  traffic: 1.5

model:
  type: network
  nodes:
    balancer:                    # without a service, it passes requests on at once
      arrivals: {rate: traffic}
      dispatch: {policy: shortest-queue, to: [web1, web2]}      # or round-robin
    web1: &web
      service: {mean: 0.6}       # measured times: {law: empirical, file: times.csv}
      route: {database: 1}
    web2: *web
    database:
      service: {mean: 0.5}
      servers: 2

measure:
  type: delay
  of: response                   # or waiting; add `at: database` for one node
  exceeds: 15                    # `tail: 1e-6` in its place asks for the time that this share exceeds
  tail: true                     # also the curve for shorter times

stop:
  precision: 5%
  time-limit: 10m
