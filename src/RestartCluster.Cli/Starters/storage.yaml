# The durability of one group of erasure-coded disks. Run it with `restartsim run FILE`.
version: 1

parameters:                      # --set parity=5 overrides
  per-rack: 3                    # the group has so many disks in each of four racks
  parity: 4                      # and survives the loss of so many
  life: 500000 h                 # a disk's mean life
  shape: 1.2                     # above 1 disks wear out; below 1 they die young
  rebuild: 24 h
  rebuilds: 16                   # at the same time
  terabytes: 16
  bit-error: 1e-15               # the chance that a bit cannot be read
  rack-life: 1000 years          # the mean time until a rack is lost with its disks
  period: 1 year                 # from new

model:
  type: fault-tree
  top: loss
  repairers: rebuilds
  gates:
    loss: {or: [too-many, unreadable]}
    too-many: {at-least: parity + 1, of: [a, b, c, d]}
    no-parity-left: {at-least: parity, of: [a, b, c, d]}
  events:
    a: &disks
      count: per-rack
      failure: {law: weibull, shape: shape, mean: life}
      repair: {law: deterministic, mean: rebuild}
    b: *disks
    c: *disks
    d: *disks
    rack-a: &rack
      failure: {mean: rack-life}
      repair: {law: deterministic, mean: per-rack * rebuild}
    rack-b: *rack
    rack-c: *rack
    rack-d: *rack
    unreadable: {}               # it fails only through its dependency
  dependencies:
    in-a: {trigger: rack-a, dependents: [a]}
    in-b: {trigger: rack-b, dependents: [b]}
    in-c: {trigger: rack-c, dependents: [c]}
    in-d: {trigger: rack-d, dependents: [d]}
    read-error:                  # with no parity left, a rebuild needs every bit of the remaining disks
      trigger: no-parity-left
      dependents: [unreadable]
      probability: 1 - exp(-(4 * per-rack - parity) * terabytes * 8e12 * bit-error)

measure:
  property: unreliability(period)

stop:
  precision: 5%                  # the half-width of the interval, over the estimate
  time-limit: 10m
