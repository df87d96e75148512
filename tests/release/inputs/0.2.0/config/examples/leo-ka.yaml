# yaml-language-server: $schema=../schema.json
# Ka-band gateways of a polar constellation at 1,200 km, like OneWeb's first, and the data downlink of one
# sun-synchronous imaging satellite. The orbits and bands are real ones; the radios are illustrative.
# Every percent is a share of the time in view. See docs/orbits.md.
#
#   scintatlas run config/examples/leo-ka.yaml
#   scintatlas point config/examples/leo-ka.yaml --scenario imager-downlink --lat 78.23 --lon 15.41

edition: p618-14
grid: {resolution_deg: 1}
percents: [0.01, 0.1, 0.5, 1, 5, 50]
stations: config/examples/leo-ka-stations.csv

satellites:
  polar:
    altitude_km: 1200
    inclination_deg: 87.9
    walker: {satellites: 588, planes: 12, phasing: 6, pattern: star}
  imager:                                 # Landsat's orbit, given by its repeat cycle
    sun_synchronous: true
    repeat: {revolutions: 233, days: 16}
  # real: {file: elements.tle, select: ONEWEB-*}

scenarios:
  # One 250 MHz channel, up to whichever satellite is highest.
  gateway-uplink:
    frequency_ghz: 28.5
    satellite: polar
    min_elevation_deg: 10
    antenna_diameter_m: 3.5
    antenna_efficiency: 0.6
    link:
      direction: up
      transmitter: {power_dbw: 10, loss_db: 1.5}      # the gain is the dish's
      receiver: {g_over_t_dbk: 7}
      other_losses_db: 1.5
      required: {eb_n0_db: 4.5, bit_rate_bps: 450e6, implementation_margin_db: 1.5}

  # 1.8 Gbit/s from a steered dish, from 5° up, where the path is longest and scintillation worst.
  imager-downlink:
    frequency_ghz: 26.25
    satellite: imager
    min_elevation_deg: 5
    antenna_diameter_m: 7.3
    antenna_efficiency: 0.55
    link:
      transmitter: {power_dbw: 10, loss_db: 2, gain_dbi: 36}
      receiver: {loss_db: 0.5, spillover_k: 25, lna_noise_k: 150}     # the sky's noise follows the elevation
      other_losses_db: 1.5
      required: {eb_n0_db: 4.5, bit_rate_bps: 1.8e9, implementation_margin_db: 2}
