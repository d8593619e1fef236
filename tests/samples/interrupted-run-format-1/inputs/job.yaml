# A planimeter against the 70 mm square. `metrolab demo planimeter` runs this job.
format: 1
procedure: planimeter
item: {name: Digital planimeter, maker: Example Instruments, model: PL-7, serial: A-0114}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
rig: tracing-bench                 # to type the readings: --rig by-hand
settings:
  resolution: 0.1 cm2
  limit: 0.3 %                     # the method has none of its own
standards: {square: SQUARE-70}
