# A planimeter on a Digimatic interface, described for the general `line` driver.
format: 1
name: Tracing bench
instruments:
  planimeter:
    driver: line
    address: sim                   # or its port, such as COM6
    baud: 9600
    request: "1"                   # leave this out if the operator presses the data key
    terminator: cr
    reply: '01A([+-][0-9.]{8})'    # a whole line; the group is the number
    error: '^9\d\d$'
    unit: cm2                      # the interface does not send it
    scale: 1
  environment: {driver: sim}

simulation:
  seed: 1
  hand: {slips: [4]}               # the roller slips in the fourth trace, which is questioned
