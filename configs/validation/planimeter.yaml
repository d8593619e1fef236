procedure: planimeter
item: {serial: "1"}
settings: {resolution: 0.1 cm2}
standards: {square: SQUARE-70}
