procedure: confocal
item: {serial: "1"}
parts: [flatness, pitch, sphere]
settings: {voxel_width: 3.3 um, voxel_height: 2 um}
standards: {flat: FLAT-1, micrometer: SCALE-20, sphere: BALL-4}
