# An I++ DME 1.4 server of a homed machine. It gives its position, but cannot move or probe.
#
# Every reply must repeat its command's tag, and pyvisa-sim can only repeat the value of a property. So a line is
# split at its spaces. The tag sets the property of every channel, because an empty reply lets pyvisa-sim go on
# to the next. The command's first word is then the getter of one of them.
spec: "1.1"
devices:
  server:
    eom:
      ASRL INSTR: {q: "\r\n", r: "\r\n"}
    delimiter: " "
    channels:
      start:
        ids: [1]
        properties:
          tag: {setter: &tag {q: "{:s}", r: ""}, getter: {q: "StartSession()", r: &done "{0} &\r\n{0} %"}}
      end:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "EndSession()", r: *done}}
      version:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "GetDMEVersion()", r: "{0} &\r\n{0} # DMEVersion(\"1.4\")\r\n{0} %"}}
      homed:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "IsHomed()", r: "{0} &\r\n{0} # IsHomed(1)\r\n{0} %"}}
      coordinates:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "SetCoordSystem(MachineCsy)", r: *done}}
      report:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "OnPtMeasReport(X(),", r: *done}}
      position:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "Get(X(),", r: "{0} &\r\n{0} # X(12.5), Y(40.0), Z(3.0)\r\n{0} %"}}
      joystick:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "EnableUser()", r: *done}}
      abort:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "AbortE()", r: *done}}
      clear:
        ids: [1]
        properties:
          tag: {setter: *tag, getter: {q: "ClearAllErrors()", r: *done}}
resources:
  ASRL1::INSTR: {device: server}
