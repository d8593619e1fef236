# One entry of the register. Jobs and rigs name it by its id, which defaults to the file's name.
format: 1
id: POLY-24
kind: polygon
name: 24-face polygon
serial: "2401"
certificate: EX-2026-0101
issuer: Example Metrology Institute
valid_until: 2099-12-31        # after this day, a run needs an overdue_reason
simulated: true                # its values are made up; leave this line out for a real standard

faces: 24
class: 3
deviations: POLY-24.csv        # certified angle from face 1, minus the nominal one
uncertainty: {U: 0.3 arcsec, k: 2, dof: 50}   # or {u}, {half_width} or {band}
