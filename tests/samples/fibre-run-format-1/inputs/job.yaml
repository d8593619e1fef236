procedure: fibre
item: {name: Fibre geometry test set, serial: F-0001}
parts: [mask, fibre, test_fibre]
settings: {pixel: 1.3 um, repeats: 2, operational: {test_fibre: {u: 0.02 um}}}
standards: {mask: MASK-125, fibre: FIBRE-125}
