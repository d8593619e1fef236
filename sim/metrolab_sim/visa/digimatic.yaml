# A Mitutoyo Digimatic interface with a gauge on channel 1, and none on channel 2.
spec: "1.1"
devices:
  digimatic:
    eom:
      ASRL INSTR: {q: "\r", r: "\r"}
    dialogues:
      - {q: "1", r: 01A+00020.12}
      - {q: "2", r: "921"}
resources:
  ASRL1::INSTR: {device: digimatic}
