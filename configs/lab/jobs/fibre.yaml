# A fibre test set is calibrated, and then measures a fibre. `metrolab demo fibre` runs this job.
format: 1
procedure: fibre
item: {name: Fibre geometry test set, maker: Example Optics, model: FG-2, serial: F-2401}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
rig: fibre-bench
parts: [mask, fibre, concentricity, non_circularity, test_fibre]
interval: 12 months                # for how long other jobs may rest on this calibration

settings:
  nominal_diameter: 125 um
  pixel: 0.6 um                    # nominal; the calibration finds the real size
  repeats: 5                       # pictures of each mounting; without this line, ten
  illumination: front light at 70 %, core lamp on
  operational:
    test_fibre: {u: 0.02 um}
    concentricity: {u: 0.01 um}
    non_circularity: {u: 0.02 %}

standards: {mask: MASK-125, fibre: FIBRE-125}
