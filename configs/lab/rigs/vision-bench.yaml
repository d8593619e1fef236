# A stage and a camera that together make an optical CMM: the real drivers, on simulated instruments.
# For a real rig, give the stage its port (COM5) and the camera its number (0).
format: 1
name: Vision bench
instruments:
  stage:       {driver: tango, address: sim}     # or {driver: newport-esp, address: sim, axes: [1, 2, 3]}
  camera:      {driver: opencv, address: sim}
  environment: {driver: sim}

simulation:
  seed: 1
  plate: {angle: 17 deg, dusty: [[3, 4]]}
