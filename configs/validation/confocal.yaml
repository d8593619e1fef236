procedure: confocal
item: {serial: "1"}
parts: [pitch, sphere]
settings: {voxel_width: 3.3 um, voxel_height: 2 um}
standards: {micrometer: SCALE-20, sphere: BALL-4}
