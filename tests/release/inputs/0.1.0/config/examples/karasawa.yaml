# The links of Karasawa and Yasukawa 1988, to INTELSAT-V over the Indian Ocean.
# Oita and Naha have the paper's own monthly climate (its fig. 8). It prints none for Yamaguchi,
# which takes the embedded estimate, and gives only Yamaguchi's dish, which is used for all three.

grid:
  resolution_deg: 0.25
  bounds: [122, 22, 142, 40]
percents: [0.01, 0.1, 1, 10, 50]
stations: config/examples/karasawa-stations.csv     # with the paper's elevations

scenarios:
  karasawa: &link
    frequency_ghz: 11.45
    elevation_deg: 6.5
    antenna_diameter_m: 7.6
    model: karasawa
    impairments: [scintillation]
  p618:
    <<: *link
    model: p618
