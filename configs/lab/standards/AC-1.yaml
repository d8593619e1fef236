format: 1
id: AC-1
kind: autocollimator
name: Autocollimator
serial: "9001"
certificate: EX-2026-0103
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

division: 0.01 arcsec          # of its scale
range: 1000 arcsec             # either way from the centre
uncertainty: {band: 0.1 arcsec, dof: 50}   # its error, peak to valley
