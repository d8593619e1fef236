# A Newport ESP301 with a rotary stage on axis 1, and linear ones on axes 2 and 3. A move arrives at once.
spec: "1.1"
devices:
  esp301:
    eom:
      ASRL INSTR: {q: "\r", r: "\r\n"}
    error:
      error_queue:
        - q: "TB?"
          default: 0, -2139482948, NO ERROR DETECTED
          command_error: 6, 2141749940, COMMAND DOES NOT EXIST
    dialogues:
      - {q: "VE?", r: ESP301 Version 1.1.1 16/01/14}
      - {q: "1ID?", r: "RGV100BL, SNSIM0001"}
      - {q: "1SN?", r: "7"}
      - {q: "1MD?", r: "1"}
      - {q: 1MO}
      - {q: 1ST}
      - {q: "2ID?", r: "ILS100CCL, SNSIM0002"}
      - {q: "2SN?", r: "2"}
      - {q: "2MD?", r: "1"}
      - {q: 2MO}
      - {q: 2ST}
      - {q: "3ID?", r: "ILS100CCL, SNSIM0003"}
      - {q: "3SN?", r: "2"}
      - {q: "3MD?", r: "1"}
      - {q: 3MO}
      - {q: 3ST}
    properties:
      position_1:
        default: 10
        getter: {q: 1TP, r: "{:.4f}"}
        setter: {q: "1PA{:s}"}
        specs: {type: float}
      speed_1:
        default: 10
        getter: {q: "1VA?", r: "{:g}"}
        setter: {q: "1VA{:s}"}
        specs: {type: float, min: 0}
      position_2:
        default: 20
        getter: {q: 2TP, r: "{:.4f}"}
        setter: {q: "2PA{:s}"}
        specs: {type: float}
      speed_2:
        default: 10
        getter: {q: "2VA?", r: "{:g}"}
        setter: {q: "2VA{:s}"}
        specs: {type: float, min: 0}
      position_3:
        default: 30
        getter: {q: 3TP, r: "{:.4f}"}
        setter: {q: "3PA{:s}"}
        specs: {type: float}
      speed_3:
        default: 10
        getter: {q: "3VA?", r: "{:g}"}
        setter: {q: "3VA{:s}"}
        specs: {type: float, min: 0}
resources:
  ASRL1::INSTR: {device: esp301}
