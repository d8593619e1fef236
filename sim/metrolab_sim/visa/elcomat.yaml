# An ELCOMAT 3000 on its text protocol. pyvisa-sim cannot stream, nor send the binary protocol.
spec: "1.1"
devices:
  elcomat:
    eom:
      ASRL INSTR: {q: "\r\n", r: "\r"}
    dialogues:
      - {q: s}
      - {q: d, r: 8 1207 3 6 2021 300}
      - {q: a, r: 4 003 12.345 -7.890}
      - {q: r, r: 2 103 0.012 -0.004}
resources:
  ASRL1::INSTR: {device: elcomat}
