format: 1
id: CMM-1
kind: cmm
name: Optical CMM
serial: "7701"
certificate: EX-2026-0105
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

uncertainty: {U: 0.15 um, per_length: 1.1 um/m, k: 2}
