format: 1
id: MASK-125
kind: mask
name: Chrome annulus
serial: "1256"
certificate: EX-2026-0108
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

pattern: annulus               # or dots, or lines
span_x: 125.6 um
span_y: 125.6 um
uncertainty: {u: 0.07 um}
transfer: {half_width: 0.01 um}
