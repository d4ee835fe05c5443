# How often a request through three tiers takes longer than 200 ms. Times are in milliseconds.
# The times in three-tiers.csv are made up, and stand for a log of real ones.
parameters: {traffic: 0.1, workers: 6}
model:
  type: network
  nodes:
    web:
      arrivals: {rate: traffic}
      service: {law: empirical, file: three-tiers.csv, column: web ms}
      route: {application: 1}
    application:
      servers: workers
      service: {law: empirical, file: three-tiers.csv, column: application ms}
      route: {database: 1}
    database:
      servers: 2
      service: {law: empirical, file: three-tiers.csv, column: database ms}
measure: {type: delay, of: response, exceeds: 200}
