format: 1
id: FIBRE-125
kind: fibre
name: Certified fibre end
serial: "2520"
certificate: EX-2026-0109
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

diameter: 125.64 um
non_circularity: 0.1 %
material: silica
uncertainty: {u: 0.05 um}
transfer: {u: 0.02 um}
# withdrawn: chipped           # once it is damaged or cleaved again
