# A row holds each parameter's statistics in turn, as printed, with rates as fractions and - for a gap.
# A scenario's entries are added to its table's process. null stands for an option's default.
citation: >-
  Ilmonen, Torres, Tudor, Viitasaari and Voutilainen (2018), "On generalized ARCH model with stationary liquidity".
tables:
  "1":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.333333}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=1/3: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [mean, sd]
    rows:
      fbm hurst=1/3:
        yule_walker:
          100: "1.063 0.374 0.074 0.124 0.541 0.346"
          1000: "1.037 0.169 0.100 0.051 0.465 0.167"
          10000: "1.007 0.061 0.100 0.018 0.494 0.060"
          100000: "1.001 0.019 0.100 0.005 0.499 0.019"
  "2":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.666667}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=2/3: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [mean, sd]
    rows:
      fbm hurst=2/3:
        yule_walker:
          100: "1.086 0.359 0.080 0.127 0.538 0.358"
          1000: "1.029 0.181 0.097 0.052 0.479 0.184"
          10000: "1.005 0.057 0.099 0.017 0.497 0.059"
          100000: "1.000 0.019 0.100 0.005 0.500 0.019"
  "3":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.8}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=4/5: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [mean, sd]
    rows:
      fbm hurst=4/5:
        yule_walker:
          100: "1.068 0.322 0.090 0.139 0.535 0.336"
          1000: "1.042 0.163 0.098 0.052 0.467 0.180"
          10000: "1.009 0.059 0.099 0.018 0.491 0.064"
          100000: "1.001 0.020 0.100 0.006 0.499 0.022"
  "4":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: poisson}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      poisson rate=1: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [mean, sd]
    rows:
      poisson rate=1:
        yule_walker:
          100: "1.110 0.346 0.071 0.128 0.508 0.384"
          1000: "1.057 0.190 0.095 0.050 0.452 0.207"
          10000: "1.011 0.075 0.098 0.020 0.493 0.081"
          100000: "1.001 0.025 0.100 0.007 0.498 0.026"
  "5":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.333333}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=1/3: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [in_range_rate]
    rows:
      fbm hurst=1/3:
        yule_walker:
          100: "0.551 0.654 0.558"
          1000: "0.965 0.988 0.965"
          10000: "1.000 1.000 1.000"
          100000: "1.000 1.000 1.000"
  "6":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.666667}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=2/3: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [in_range_rate]
    rows:
      fbm hurst=2/3:
        yule_walker:
          100: "0.540 0.666 0.545"
          1000: "0.971 0.990 0.971"
          10000: "1.000 1.000 1.000"
          100000: "1.000 1.000 1.000"
  "7":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.8}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=4/5: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [in_range_rate]
    rows:
      fbm hurst=4/5:
        yule_walker:
          100: "0.520 0.652 0.521"
          1000: "0.957 0.985 0.957"
          10000: "1.000 1.000 1.000"
          100000: "1.000 1.000 1.000"
  "8":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: poisson}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      poisson rate=1: {}
    parameters: [alpha0, alpha1, l1]
    statistics: [in_range_rate]
    rows:
      poisson rate=1:
        yule_walker:
          100: "0.549 0.618 0.553"
          1000: "0.966 0.987 0.969"
          10000: "1.000 1.000 1.000"
          100000: "1.000 1.000 1.000"
  "section 4.1":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.333333}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=1/3: {}
    parameters: ['']
    statistics: [complex_rate]
    rows:
      fbm hurst=1/3:
        yule_walker:
          100: "0.442"
          1000: "0.035"
          10000: "0.000"
          100000: "0.000"
  "section 4.2":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.666667}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=2/3: {}
    parameters: ['']
    statistics: [complex_rate]
    rows:
      fbm hurst=2/3:
        yule_walker:
          100: "0.455"
          1000: "0.029"
          10000: "0.000"
          100000: "0.000"
  "section 4.3":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: fbm, hurst: 0.8}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      fbm hurst=4/5: {}
    parameters: ['']
    statistics: [complex_rate]
    rows:
      fbm hurst=4/5:
        yule_walker:
          100: "0.479"
          1000: "0.043"
          10000: "0.000"
          100000: "0.000"
  "section 4.4":
    replications: 1000
    process:
      model: {name: arch_liquidity}
      driver: {name: poisson}
      noise: {name: normal}
      parameters: {alpha0: 1.0, alpha1: 0.1, l1: 0.5}
    scenarios:
      poisson rate=1: {}
    parameters: ['']
    statistics: [complex_rate]
    rows:
      poisson rate=1:
        yule_walker:
          100: "0.451"
          1000: "0.030"
          10000: "0.000"
          100000: "0.000"
