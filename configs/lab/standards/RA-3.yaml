format: 1
id: RA-3
kind: roughness
name: Roughness standard
serial: "5013"
certificate: EX-2026-0115
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

Ra: 1.68 um
uncertainty: {u: 0.05 um}
