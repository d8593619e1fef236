# A grade 2 encoder by the permutation method: 17 series on a 17-face polygon.
format: 1
procedure: encoder
item: {name: Photoelectric shaft encoder, maker: Example Instruments, model: R-200, serial: "0045"}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
rig: two-axis-bench                # on angle-bench, it asks for each remount
settings: {method: permutation, grade: 2, resolution: 0.1 arcsec}
standards: {polygon: POLY-17, autocollimator: AC-1}
