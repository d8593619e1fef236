instruments:
  microscope: {driver: sim}
simulation:
  microscope: {columns: 160, rows: 160}
