format: 1
id: RA-2
kind: roughness
name: Roughness standard
serial: "5012"
certificate: EX-2026-0114
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

Ra: 0.85 um
uncertainty: {u: 0.03 um}
