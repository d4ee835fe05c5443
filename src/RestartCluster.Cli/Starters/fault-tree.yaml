# A fault tree with repair. Check it with `restartsim check FILE`, and run it with `restartsim run FILE`.
version: 1

parameters:                      # usable in every number; --set fans=5 overrides
  fans: 4

model:
  type: fault-tree
  top: outage
  repairers: 2                   # leave this out for one repairer per event
  gates:
    outage: {or: [cooling, pumping, control]}
    cooling: {at-least: fans - 1, of: [fan]}
    pumping: {spare: [pump, reserve]}          # uses the leftmost input that works
    control: {and: [controller]}
  events:                        # a law is exponential unless it names another
    fan: {count: fans, failure: {law: weibull, shape: 1.5, mean: 20000}, repair: {mean: 8}}
    pump: {failure: {mean: 30000}, repair: {law: lognormal, cv: 0.5, mean: 24}}
    reserve: {failure: {mean: 30000}, repair: {law: lognormal, cv: 0.5, mean: 24}, dormancy: 0.1}
    controller: {count: 3, failure: {mean: 100000}, repair: {mean: 4}}
  common-causes:
    firmware: {of: [controller], beta: 0.005}  # this share of their failures strikes all three

measure:
  property: unavailability       # or mttf, or unreliability(8760)

stop:
  precision: 5%                  # the half-width of the interval, over the estimate
  time-limit: 10m
