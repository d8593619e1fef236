# A Fluke 1620A with a sensor on channel 1, and none on channel 2.
# In pyvisa-sim one reply cannot depend on another setting, so every reading is new, and in the long format.
spec: "1.1"
devices:
  dewk:
    eom:
      ASRL INSTR: {q: "\r", r: "\r"}
    dialogues:
      - {q: "*IDN?", r: "HART,1620A,B90001,2.10"}
      - {q: "READ? 1", r: "1,1,20.013,C,44.80,%,2026,3,9,14,5,7"}
      - {q: "READ? 2", r: "1,2,0.000,C,0.00,%,2026,3,9,14,5,7"}
      - {q: "UNIT:TEMP?", r: C}
    properties:
      long_format:
        default: 0
        getter: {q: "FORM:TDST:STAT?", r: "{:d}"}
        setter: {q: "FORM:TDST:STAT {:d}"}
        specs: {type: int, valid: [0, 1]}
resources:
  ASRL1::INSTR: {device: dewk}
