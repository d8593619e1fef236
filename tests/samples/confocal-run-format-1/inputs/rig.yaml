instruments:
  microscope: {driver: sim}
simulation:
  microscope: {columns: 128, rows: 128}
