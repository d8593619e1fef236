# A CMM with an I++ DME server. For a real one: address: socket://host:1294
format: 1
name: I++ DME machine
instruments:
  cmm:         {driver: ipp-dme, address: sim, standard: CMM-1}
  environment: {driver: sim}
