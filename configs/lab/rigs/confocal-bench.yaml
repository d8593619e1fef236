# The microscope's own software measures; the run watches the folder that it saves into.
format: 1
name: Confocal microscope
instruments:
  microscope:  {driver: folder, address: sim}    # for a real one, the folder: 'D:\maps'
  environment: {driver: sim}

simulation:
  seed: 1
