instruments:
  camera: {driver: sim}
