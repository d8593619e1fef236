format: 1
id: TH-1
kind: environment
name: Thermo-hygrometer
serial: "1620"
certificate: EX-2026-0106
issuer: Example Metrology Institute
valid_until: 2099-12-31
simulated: true                # its values are made up; leave this line out for a real standard

uncertainty: {U: 0.2 K, k: 2}   # include how far the item may be from the sensor's temperature
