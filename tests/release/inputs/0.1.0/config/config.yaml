# config/README.md describes every key. A percent is always the share of time that a value is exceeded.

grid:
  resolution_deg: 0.5
  # bounds: [120, 20, 150, 50]      # west, south, east, north; default: the climate's extent

percents: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 50]
formats: [netcdf, parquet, geotiff, geopackage, report]
stations: config/stations.csv

climates:                           # every scenario runs on every climate
  itu: {source: itu}                # needs no download; its monthly humidity is an estimate
  # mine: {source: files, paths: [climate_data/*.nc], years: [1991, 2020]}
# baseline: itu                     # with several climates, also write each one's change from this

satellites:
  indian-ocean: {longitude_deg: 60}

scenarios:
  # Karasawa and Yasukawa's Yamaguchi link, as if it were built everywhere.
  yamaguchi-link:
    frequency_ghz: 11.45
    elevation_deg: 6.5
    antenna_diameter_m: 7.6
    model: karasawa

  # A Ku-band carrier from a wide beam to a 2.4 m terminal.
  ku-downlink:
    frequency_ghz: 11.7
    satellite: indian-ocean
    min_elevation_deg: 5
    antenna_diameter_m: 2.4
    antenna_efficiency: 0.65
    link:
      transmitter: {eirp_dbw: 42}
      receiver: {loss_db: 0.2, antenna_noise_k: 40, lna_noise_k: 65}   # the gain is the dish's
      other_losses_db: 0.6
      required: {eb_n0_db: 3.7, bit_rate_bps: 54e6, implementation_margin_db: 1}
