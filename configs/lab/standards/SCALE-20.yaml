format: 1
id: SCALE-20
kind: micrometer
name: Stage micrometer
serial: "5002"
certificate: EX-2026-0111
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

pitch: 19.96 um                # the mean
uncertainty: {u: 0.005 um}
