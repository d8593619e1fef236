# A PI C-884 with three referenced axes. A move arrives at once.
spec: "1.1"
devices:
  c884:
    eom:
      ASRL INSTR: {q: "\n", r: "\n"}
    error:
      error_queue:
        - {q: "ERR?", default: "0", command_error: "2"}
    dialogues:
      - {q: "*IDN?", r: "(c)2015 Physik Instrumente (PI) GmbH & Co. KG, C-884.4DC, 0119009001, 1.2.0.0"}
      - {q: "CSV?", r: "2.0"}
      - {q: "SAI?", r: "1 \n2 \n3"}
      - {q: "FRF? 1", r: 1=1}
      - {q: "ONT? 1", r: 1=1}
      - {q: HLT 1}
      - {q: "FRF? 2", r: 2=1}
      - {q: "ONT? 2", r: 2=1}
      - {q: HLT 2}
      - {q: "FRF? 3", r: 3=1}
      - {q: "ONT? 3", r: 3=1}
      - {q: HLT 3}
    properties:
      position_1:
        default: 10
        getter: {q: "POS? 1", r: "1={:.6f}"}
        setter: {q: "MOV 1 {:s}"}
        specs: {type: float}
      speed_1:
        default: 10
        getter: {q: "VEL? 1", r: "1={:.6f}"}
        setter: {q: "VEL 1 {:s}"}
        specs: {type: float, min: 0}
      servo_1:
        default: 0
        getter: {q: "SVO? 1", r: "1={:d}"}
        setter: {q: "SVO 1 {:d}"}
        specs: {type: int, valid: [0, 1]}
      position_2:
        default: 20
        getter: {q: "POS? 2", r: "2={:.6f}"}
        setter: {q: "MOV 2 {:s}"}
        specs: {type: float}
      speed_2:
        default: 10
        getter: {q: "VEL? 2", r: "2={:.6f}"}
        setter: {q: "VEL 2 {:s}"}
        specs: {type: float, min: 0}
      servo_2:
        default: 0
        getter: {q: "SVO? 2", r: "2={:d}"}
        setter: {q: "SVO 2 {:d}"}
        specs: {type: int, valid: [0, 1]}
      position_3:
        default: 30
        getter: {q: "POS? 3", r: "3={:.6f}"}
        setter: {q: "MOV 3 {:s}"}
        specs: {type: float}
      speed_3:
        default: 10
        getter: {q: "VEL? 3", r: "3={:.6f}"}
        setter: {q: "VEL 3 {:s}"}
        specs: {type: float, min: 0}
      servo_3:
        default: 0
        getter: {q: "SVO? 3", r: "3={:d}"}
        setter: {q: "SVO 3 {:d}"}
        specs: {type: int, valid: [0, 1]}
resources:
  ASRL1::INSTR: {device: c884}
