# A Vaisala PTU300 in its factory layout, with echo and prompt.
spec: "1.1"
devices:
  ptu300:
    eom:
      ASRL INSTR: {q: "\r", r: ">"}
    delimiter: "\r"
    dialogues:
      - {q: "", r: "\r\n"}
      - {q: S, r: "S\r\n"}
      - {q: "?", r: "?\r\nPTU300 / 5.16\r\nSerial number   : S9000001\r\nSerial mode     : STOP\r\n"}
      - {q: ERRS, r: "ERRS\r\nNo errors\r\n"}
      - {q: SEND, r: "SEND\r\nP=  1008.4 hPa T= 20.1 'C RH= 44.8 %RH\r\n"}
resources:
  ASRL1::INSTR: {device: ptu300}
