# An encoder against the table's own scale.
format: 1
procedure: encoder
item: {name: Photoelectric shaft encoder, maker: Example Instruments, model: R-58, serial: "0043"}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
rig: angle-bench                   # try also: metrolab run encoder-table --rig by-hand
parts: [division, repeatability]
settings: {method: table, grade: 5, resolution: 0.5 arcsec, points: 12}
standards: {table: TABLE-1}
