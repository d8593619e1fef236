# The real drivers, talking to simulated instruments.
# For a real rig, replace each `sim` address: COM4, /dev/ttyUSB0, ASRL3::INSTR,
# TCPIP::host::port::SOCKET or socket://host:port. For the room, write {driver: manual}.
format: 1
name: Angle bench
instruments:
  table:          {driver: newport-esp, address: sim, axis: 1}
  # `standard` is its entry in the register, used when the job names none.
  autocollimator: {driver: elcomat, address: sim, standard: AC-1}
  encoder:        {driver: heidenhain-nd, address: sim}
  environment:    {driver: sim}

# The hidden truth of the simulated bench. Whatever is left out is drawn from the seed.
simulation:
  seed: 1
  table: {start: 12.5 deg}
  encoder: {start: 45 deg}
  autocollimator: {reversed: true}
