# A polygon with a prime number of faces, for the permutation method.
format: 1
id: POLY-17
kind: polygon
name: 17-face polygon
serial: "1701"
certificate: EX-2026-0102
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

faces: 17
class: 3
deviations: POLY-17.csv        # the permutation only compares with these
uncertainty: {U: 0.3 arcsec, k: 2, dof: 50}
