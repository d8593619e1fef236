# A Märzhäuser TANGO with x and y, in micrometres. A move arrives at once.
spec: "1.1"
devices:
  tango:
    eom:
      ASRL INSTR: {q: "\r", r: "\r"}
    delimiter: "\r"
    error:
      error_queue:
        - {q: "?err", default: "0", command_error: "4"}
    dialogues:
      - {q: ""}
      - {q: "?version", r: "TANGO-DT-S, Version 1.57, Apr 17 2012 , 12:12:02"}
      - {q: "?statusaxis", r: "@@--.-"}
      - {q: "!autostatus 0"}
      - {q: "!dim 1 1"}
      - {q: "!encpos 1 1"}
      - {q: a}
    properties:
      # One text for both axes, since a command can set only one property.
      position:
        default: 12500.0 40000.0
        getter: {q: "?pos", r: "{:s}"}
        setter: {q: "!moa {:s}"}
resources:
  ASRL1::INSTR: {device: tango}
