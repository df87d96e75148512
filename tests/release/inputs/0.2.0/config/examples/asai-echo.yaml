# yaml-language-server: $schema=../schema.json
# Asai 1962: coverage from Kashima, and television to Alaska by way of the Echo 1 balloon.
# The paper names its sites without coordinates; those in the list are the towns'.

stations: config/examples/asai-echo-stations.csv

satellites:
  echo-1: {altitude_km: 1670, inclination_deg: 48}   # as the paper has it; the true inclination was 47.2°

coverage:
  # Table 1 and figures 2 to 8.
  altitudes:
    groups: [[Kashima, Fairbanks], [Kashima, Rumford]]
    min_elevation_deg: [0, 7.5, 10]
    altitudes_km: [1000, 1670, 2000, 3000, 4000, 5000, 6000, 7000, 8000, 9000, 10000, 35880]
    earth_radius_km: 6370                            # the paper's

  # Figure 10 and tables 4 to 6.
  echo:
    groups: [[Kashima, Fairbanks]]
    min_elevation_deg: [0, 7.5, 10]
    satellites: [echo-1]
    reflector:
      diameter_m: 30
      frequency_ghz: [4, 6]
      antenna_diameter_m: 30
      antenna_efficiency: 0.6
      antenna_noise_k: [110, 20, 15]                 # the sky at each mask
      receiver_noise_k: {maser: 37, parametric: 130, conventional: 3030}   # each with 30 K from the line
      required_cn0_dbhz: 82.04                       # 16 times the noise in 10 MHz
