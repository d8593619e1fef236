format: 1
id: RA-1
kind: roughness
name: Roughness standard
serial: "5011"
certificate: EX-2026-0113
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

Ra: 0.25 um
uncertainty: {u: 0.02 um}
