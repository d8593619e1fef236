instruments:
  stage: {driver: sim}
  camera: {driver: sim}
  environment: {driver: sim}
simulation:
  camera: {width: 128, height: 112}
