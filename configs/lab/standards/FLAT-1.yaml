format: 1
id: FLAT-1
kind: flat
name: Optical flat
serial: "5001"
certificate: EX-2026-0110
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

rms: 0.028 um
uncertainty: {u: 0.007 um}
