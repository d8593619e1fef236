# A Heidenhain ND 287 that shows decimal degrees.
# Ctrl-B has no terminator, but pyvisa-sim needs one, so metrolab's port adds a CR.
spec: "1.1"
devices:
  nd287:
    eom:
      ASRL INSTR: {q: "\r", r: ""}
    error: "\x15"
    dialogues:
      - {q: "\x02", r: "+ 123.45678 G  \r\n\n"}
      - {q: "\eA0000", r: "\x02    ND-287\r\n  537299-0\r\n     1.0.6\r\n"}
      - {q: "\eA0800", r: "\x0200000210\r\n"}
resources:
  ASRL1::INSTR: {device: nd287}
