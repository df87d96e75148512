# The five satellites in the table of paths of "UHF radio propagation research (2)", Radio Research
# Laboratory of Korea, 1979, seen from the laboratory at Anyang. See docs/path.md.
#
#   scintatlas run config/examples/anyang.yaml       # elevation_deg and range_km in each stations.csv
#   scintatlas point config/examples/anyang.yaml --scenario intelsat-iv-f5 --lat 37.39 --lon 126.95
#
# The report prints no coordinates; those in anyang-stations.csv fit its table. The satellites' longitudes are
# its own. The bands are those that the satellites used; the dishes and the ionosphere are illustrative.

grid: {resolution_deg: 0.5, bounds: [124, 33, 131, 39]}
formats: [report]
stations: config/examples/anyang-stations.csv

satellites:
  intelsat-iv-f8: {longitude_deg: 174}
  intelsat-iv-f5: {longitude_deg: 61.2}
  bse: {longitude_deg: 110}
  cs: {longitude_deg: 135}
  gms: {longitude_deg: 140}

scenarios:
  intelsat-iv-f8: {satellite: intelsat-iv-f8, frequency_ghz: 4, antenna_diameter_m: 30}
  bse: {satellite: bse, frequency_ghz: 12, antenna_diameter_m: 1.6}
  cs: {satellite: cs, frequency_ghz: 19.45, antenna_diameter_m: 13}

  # The lowest path, with the figure of merit that the report quotes for 4 GHz.
  intelsat-iv-f5:
    satellite: intelsat-iv-f5
    frequency_ghz: 4
    antenna_diameter_m: 30
    link:
      transmitter: {eirp_dbw: 22}
      receiver: {g_over_t_dbk: 40.7}
      required_cn0_dbhz: 88
    path:
      ionosphere: {vertical_tec_tecu: 100, field_ut: 50}
      excess_path: true
      ground_noise: true
      sun_outages: {year: 1980}

  # Linear polarisation in L band, where Faraday rotation costs most.
  gms:
    satellite: gms
    frequency_ghz: 1.7
    antenna_diameter_m: 4
    polarization_tilt_deg: 0
    path:
      ionosphere: {vertical_tec_tecu: 100, field_ut: 40}
