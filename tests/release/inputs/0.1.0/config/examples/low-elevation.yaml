# An Arctic Ku-band gateway that works a geostationary satellite just above the horizon.
# Below 5° the fade follows P.618's deep and shallow fading.

grid:
  resolution_deg: 0.25
  bounds: [-60, 58, 60, 84]
percents: [0.01, 0.1, 1, 10, 50]
stations: config/examples/low-elevation-stations.csv

satellites:
  one-west: {longitude_deg: -1}

scenarios:
  arctic-gateway:
    frequency_ghz: 11.2
    satellite: one-west
    min_elevation_deg: 0.5
    antenna_diameter_m: 7.3
    antenna_efficiency: 0.65
    # Estimated from the ITU's maps unless given. Where you know them, they matter:
    # low_elevation: {p_l: 10, water_fraction: 0.8}
    link:
      transmitter: {eirp_dbw: 44}
      receiver: {loss_db: 0.3, antenna_noise_k: 75, lna_noise_k: 65}
      other_losses_db: 0.6
      required: {eb_n0_db: 3.7, bit_rate_bps: 54e6, implementation_margin_db: 1}
