format: 1
id: SQUARE-70
name: 70 mm square
serial: "7070"
certificate: EX-2026-0107
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

side_a: 70.02 mm
side_b: 70.03 mm
uncertainty: {U: 0.04 mm, k: 2}   # of one side
