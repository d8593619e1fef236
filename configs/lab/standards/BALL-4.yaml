format: 1
id: BALL-4
kind: sphere
name: Steel ball
serial: "5003"
certificate: EX-2026-0112
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

diameter: 4.00108 mm
uncertainty: {u: 0.25 um}
