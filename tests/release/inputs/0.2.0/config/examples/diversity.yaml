# yaml-language-server: $schema=../schema.json
# Where should a Ka-band gateway at Fucino put its second dish? See docs/path.md.
#
#   scintatlas run config/examples/diversity.yaml    # results/itu/ka-gateway/diversity.csv

edition: p618-14
grid: {resolution_deg: 0.25, bounds: [11, 40, 16, 44]}
percents: [0.001, 0.01, 0.1, 1]
formats: [report]
stations: config/examples/diversity-stations.csv

satellites:
  ka: {longitude_deg: 9}

scenarios:
  ka-gateway:
    frequency_ghz: 28.5
    satellite: ka
    antenna_diameter_m: 9
    antenna_efficiency: 0.6
    link:
      direction: up
      transmitter: {power_dbw: 14, loss_db: 2}
      receiver: {g_over_t_dbk: 17}
      other_losses_db: 1
      required_cn0_dbhz: 94
    diversity:
      method: joint                 # P.618's preferred method; or gain, for up to 20 km
      pairs:
        - [Fucino, Ortucchio]
        - [Fucino, Avezzano]
        - [Fucino, Sulmona]
