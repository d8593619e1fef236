procedure: plate
item: {name: Dot calibration plate, serial: P-0001}
settings: {feature: dot, rows: 3, columns: 3, pitch: 4 mm, diameter: 0.5 mm}
standards: {cmm: CMM-1, environment: TH-1}
