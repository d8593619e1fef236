# Standards so good that a wrong face or a shifted zero stands far out of U.
procedure: encoder
item: {serial: "1"}
parts: [division, repeatability]
settings: {method: polygon, grade: 5, resolution: 0.01 arcsec, repeatability: 0.05 arcsec, samples: 2}
standards:
  autocollimator: {uncertainty: {band: 0.02 arcsec}}
  polygon:
    faces: 8
    uncertainty: {band: 0.02 arcsec}
    deviations:
      - {face: 1, deviation: 0 arcsec}
      - {face: 2, deviation: 2.1 arcsec}
      - {face: 3, deviation: 2.4 arcsec}
      - {face: 4, deviation: -2.8 arcsec}
      - {face: 5, deviation: 0.3 arcsec}
      - {face: 6, deviation: -1.2 arcsec}
      - {face: 7, deviation: 3.3 arcsec}
      - {face: 8, deviation: -1.7 arcsec}
