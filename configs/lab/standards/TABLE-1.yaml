format: 1
id: TABLE-1
kind: table
name: Rotary table
serial: "3601"
certificate: EX-2026-0104
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

division: 0.1 arcsec
uncertainty: {band: 1 arcsec, dof: 50}
