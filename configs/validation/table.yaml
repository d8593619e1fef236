procedure: encoder
item: {serial: "1"}
parts: [division, repeatability]
settings: {method: table, points: 8, grade: 5, resolution: 0.01 arcsec, repeatability: 0.05 arcsec, samples: 2}
standards:
  table: {uncertainty: {band: 0.02 arcsec}}
