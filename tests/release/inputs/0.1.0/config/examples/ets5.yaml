# The ship and aircraft voice services of ETS-V/EMSS (Hase, Kubota and Ikegami, tables 2-6 to 2-9).
# Forward is from Kashima to the mobile, return the other way. The paper's fixed 0.1 dB for the
# L-band atmosphere is replaced by the modelled one, which at 1.5 GHz is an extrapolation.
# Between each beam's stated centre and edge gains the pattern is taken as parabolic.
# The north beam has 5.05°, not 5°, to take in the paper's edge point (5.02° off the axis).

grid:
  resolution_deg: 0.5
  bounds: [90, -45, -120, 75]       # crosses 180°
percents: [0.01, 0.1, 1, 10, 50]
formats: [netcdf, geopackage, report]
stations: config/examples/ets5-stations.csv

satellites:
  ets5: {longitude_deg: 150}

scenarios:
  ship-north-forward: &ship-forward
    frequency_ghz: 1.542
    satellite: ets5
    min_elevation_deg: 9.95         # the paper's 10°, which its edge point meets only when rounded
    antenna_diameter_m: 0.4
    link: &ship-forward-link
      transmitter:
        loss_db: 3.9
        beam: {lat: 37, lon: 161, half_angle_deg: 5.05, peak_gain_dbi: 25.4, edge_gain_dbi: 20.0}
      receiver: {gain_dbi: 14.7, loss_db: 0.7, antenna_noise_k: 110, lna_noise_k: 42}
      other_losses_db: 0.6          # radome and pointing
      feeder: &kashima-up
        lat: 36.0
        lon: 140.7
        frequency_ghz: 5.96
        transmitter: {power_dbw: 6, loss_db: 3.5, gain_dbi: 54.7}
        receiver: {gain_dbi: 21.5, loss_db: 3.2, antenna_noise_k: 200, lna_noise_k: 191}
        other_losses_db: 0.2
      transponder_gain_db: 127.7
      transponder_power_dbw: 14     # 35.5 dBW of EIRP at most, less the gain, plus the line's loss
      output_backoff_db: 2
      required: &voice {eb_n0_db: 3.2, bit_rate_bps: 24000, implementation_margin_db: 1}

  ship-south-forward:
    <<: *ship-forward
    link:
      <<: *ship-forward-link
      transmitter: &south-transmitter
        loss_db: 3.7
        beam: {lat: -5, lon: 137, half_angle_deg: 5, peak_gain_dbi: 25.0, edge_gain_dbi: 19.5}
      transponder_gain_db: 127.8

  ship-north-return: &ship-return
    <<: *ship-forward
    frequency_ghz: 1.644
    link: &ship-return-link
      direction: up
      transmitter: {power_dbw: 15.5, loss_db: 1.4, gain_dbi: 15.2}
      receiver:
        loss_db: 3.1
        antenna_noise_k: 200
        lna_noise_k: 139
        beam: {lat: 37, lon: 161, half_angle_deg: 5.05, peak_gain_dbi: 26.2, edge_gain_dbi: 20.4}
      other_losses_db: 0.6
      feeder:
        lat: 36.0
        lon: 140.7
        frequency_ghz: 5.23
        transmitter: {loss_db: 3.0, gain_dbi: 19.9}
        receiver: {gain_dbi: 53.5, loss_db: 0.3, antenna_noise_k: 28, lna_noise_k: 67}
        other_losses_db: 0.2
      transponder_gain_db: 127.7
      required: *voice

  ship-south-return:
    <<: *ship-return
    link: &ship-south-return-link
      <<: *ship-return-link
      receiver:
        loss_db: 3.2
        antenna_noise_k: 300
        lna_noise_k: 139
        beam: {lat: -5, lon: 137, half_angle_deg: 5, peak_gain_dbi: 25.7, edge_gain_dbi: 19.9}
      transponder_gain_db: 127.5

  # The aircraft flew as far as Anchorage, at 5.3°. They are mapped at the ground, which overstates the atmosphere.
  aircraft-north-forward: &aircraft-forward
    <<: *ship-forward
    frequency_ghz: 1.546
    min_elevation_deg: 5
    link: &aircraft-forward-link
      <<: *ship-forward-link
      receiver: {gain_dbi: 14.2, loss_db: 2.8, antenna_noise_k: 110, lna_noise_k: 92}
      feeder:
        <<: *kashima-up
        transmitter: {power_dbw: 9, loss_db: 3.5, gain_dbi: 54.7}
      transponder_gain_db: 128.4

  aircraft-south-forward:
    <<: *aircraft-forward
    link:
      <<: *aircraft-forward-link
      transmitter: *south-transmitter
      transponder_gain_db: 127.4

  aircraft-north-return: &aircraft-return
    <<: *aircraft-forward
    frequency_ghz: 1.648
    link:
      <<: *ship-return-link
      transmitter: &aircraft-transmitter {power_dbw: 20.8, loss_db: 4.7, gain_dbi: 11.8}
      transponder_gain_db: 127.8

  aircraft-south-return:
    <<: *aircraft-return
    link:
      <<: *ship-south-return-link
      transmitter: *aircraft-transmitter
