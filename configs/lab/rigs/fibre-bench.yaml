# A microscope camera, with a stage whose third axis focuses.
# Other cameras: {driver: basler, address: "40123456", exposure: 8 ms}, or {driver: folder, address: 'D:\pictures'}
format: 1
name: Fibre test set
instruments:
  camera:      {driver: opencv, address: sim, exposure: 80}
  stage:       {driver: tango, address: sim}     # without one, you focus by a sharpness figure
  environment: {driver: sim}

simulation:
  seed: 1
