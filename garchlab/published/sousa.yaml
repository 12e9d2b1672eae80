# A row holds each parameter's statistics in turn, as printed, with rates as fractions and - for a gap.
# A scenario's entries are added to its table's process. null stands for an option's default.
citation: >-
  do Rêgo Sousa (2019), "Simulation-based estimation of time series and stochastic volatility processes".
tables:
  "1.1":
    replications: 1000
    process:
      model: {name: cogarch, delta: null}
      driver: {name: variance_gamma}
      parameters: {beta: 0.04, eta: 0.053, phi: 0.038}
    scenarios:
      beta=0.04 eta=0.053 phi=0.038: {}
    parameters: [beta, eta, phi]
    statistics: [mean, sd, rmse, relative_bias]
    rows:
      beta=0.04 eta=0.053 phi=0.038:
        indirect:
          10000: "0.04698 0.02032 0.02148 0.17457 0.05038 0.01482 0.01504 -0.04939 0.03243 0.00994 0.01139 -0.14663"
        moments:
          10000: "0.05226 0.01805 0.02182 0.30658 0.05662 0.01576 0.01616 0.06827 0.03667 0.01023 0.01031 -0.03513"
        prediction:
          10000: "0.04439 0.01609 0.01667 0.10965 0.05274 0.01317 0.01317 -0.00489 0.03583 0.00815 0.00843 -0.05712"
        indirect_simulated:
          10000: "0.04204 0.02032 0.02041 0.05105 0.05318 0.01623 0.01622 0.00336 0.03661 0.00955 0.00965 -0.03661"
  "1.2":
    replications: 1000
    process:
      model: {name: cogarch, delta: null}
      driver: {name: variance_gamma}
      parameters: {beta: 0.04, eta: 0.053, phi: 0.038}
    scenarios:
      beta=0.04 eta=0.053 phi=0.038: {}
    parameters: [beta, eta, phi]
    statistics: [mean, sd, rmse, relative_bias]
    rows:
      beta=0.04 eta=0.053 phi=0.038:
        indirect:
          5000: "0.04710 0.02196 0.02307 0.17738 0.04977 0.02036 0.02061 -0.06094 0.03168 0.01317 0.01461 -0.16637"
          7500: "0.05093 0.02015 0.02291 0.27323 0.05401 0.01786 0.01788 0.01896 0.03439 0.01158 0.01212 -0.09502"
        indirect_simulated:
          5000: "0.04999 0.03228 0.03377 0.24968 0.05935 0.02458 0.02538 0.11974 0.03990 0.01379 0.01391 0.04989"
          7500: "0.04181 0.02375 0.02381 0.04537 0.05322 0.01897 0.01896 0.00408 0.03668 0.01093 0.01101 -0.03487"
  "1.3":
    replications: 1000
    process:
      model: {name: cogarch, delta: null}
      driver: {name: variance_gamma}
    scenarios:
      beta=0.04 eta=0.051 phi=0.040: {parameters: {beta: 0.04, eta: 0.051, phi: 0.04}}
      beta=0.04 eta=0.055 phi=0.036: {parameters: {beta: 0.04, eta: 0.055, phi: 0.036}}
    parameters: [beta, eta, phi]
    statistics: [mean, sd, rmse, relative_bias]
    rows:
      beta=0.04 eta=0.051 phi=0.040:
        indirect:
          10000: "0.05452 0.02341 0.02754 0.36298 0.05027 0.01294 0.01296 -0.01433 0.03478 0.00857 0.01003 -0.13046"
        indirect_simulated:
          10000: "0.04586 0.02133 0.02211 0.14658 0.05142 0.01421 0.01421 0.00827 0.03788 0.00872 0.00897 -0.05300"
      beta=0.04 eta=0.055 phi=0.036:
        indirect:
          10000: "0.04315 0.01858 0.01883 0.07886 0.05177 0.01603 0.01635 -0.05867 0.03109 0.01057 0.01165 -0.13643"
        indirect_simulated:
          10000: "0.04084 0.01829 0.01830 0.02090 0.05571 0.01666 0.01667 0.01295 0.03570 0.00948 0.00948 -0.00828"
  "2.1":
    replications: 500
    process:
      model: {name: poisson_ar}
    scenarios:
      beta=-0.613 phi=-0.500 sigma=1.236: {parameters: {beta: -0.613, phi: -0.5, sigma: 1.236}}
      beta=-0.613 phi=0.500 sigma=1.236: {parameters: {beta: -0.613, phi: 0.5, sigma: 1.236}}
      beta=-0.613 phi=0.900 sigma=0.622: {parameters: {beta: -0.613, phi: 0.9, sigma: 0.622}}
      beta=0.150 phi=-0.500 sigma=0.619: {parameters: {beta: 0.15, phi: -0.5, sigma: 0.619}}
      beta=0.150 phi=0.500 sigma=0.619: {parameters: {beta: 0.15, phi: 0.5, sigma: 0.619}}
      beta=0.150 phi=0.900 sigma=0.312: {parameters: {beta: 0.15, phi: 0.9, sigma: 0.312}}
      beta=0.373 phi=-0.500 sigma=0.220: {parameters: {beta: 0.373, phi: -0.5, sigma: 0.22}}
      beta=0.373 phi=0.500 sigma=0.220: {parameters: {beta: 0.373, phi: 0.5, sigma: 0.22}}
      beta=0.373 phi=0.900 sigma=0.111: {parameters: {beta: 0.373, phi: 0.9, sigma: 0.111}}
    parameters: [beta, phi, sigma]
    statistics: [bias, rmse]
    rows:
      beta=-0.613 phi=-0.500 sigma=1.236:
        ecf_simulated:
          500: "-0.015 0.096 0.025 0.101 0.002 0.119"
        ecf_control_variates:
          500: "0.023 0.102 0.031 0.129 -0.007 0.122"
      beta=-0.613 phi=0.500 sigma=1.236:
        ecf_simulated:
          500: "-0.012 0.148 0.014 0.107 -0.032 0.120"
        ecf_control_variates:
          500: "0.006 0.138 0.002 0.098 -0.018 0.098"
      beta=-0.613 phi=0.900 sigma=0.622:
        ecf_simulated:
          500: "-0.016 0.298 -0.010 0.054 0.002 0.128"
        ecf_control_variates:
          500: "0.061 0.285 -0.007 0.049 -0.036 0.132"
      beta=0.150 phi=-0.500 sigma=0.619:
        ecf_simulated:
          500: "-0.004 0.057 0.024 0.144 -0.016 0.088"
        ecf_control_variates:
          500: "0.003 0.055 -0.011 0.124 -0.017 0.085"
      beta=0.150 phi=0.500 sigma=0.619:
        ecf_simulated:
          500: "-0.006 0.074 0.005 0.141 -0.023 0.081"
        ecf_control_variates:
          500: "0.001 0.071 0.023 0.102 -0.019 0.069"
      beta=0.150 phi=0.900 sigma=0.312:
        ecf_simulated:
          500: "-0.016 0.147 -0.033 0.084 0.028 0.095"
        ecf_control_variates:
          500: "0.003 0.145 -0.009 0.062 -0.012 0.087"
      beta=0.373 phi=-0.500 sigma=0.220:
        ecf_simulated:
          500: "-0.011 0.043 0.032 0.408 -0.045 0.098"
        ecf_control_variates:
          500: "-0.002 0.042 0.056 0.482 -0.044 0.112"
      beta=0.373 phi=0.500 sigma=0.220:
        ecf_simulated:
          500: "-0.015 0.047 -0.322 0.657 -0.036 0.102"
        ecf_control_variates:
          500: "-0.003 0.045 -0.120 0.504 -0.038 0.108"
      beta=0.373 phi=0.900 sigma=0.111:
        ecf_simulated:
          500: "-0.019 0.066 -0.517 0.801 0.044 0.099"
        ecf_control_variates:
          500: "-0.004 0.062 -0.310 0.555 0.031 0.090"
  "2.2":
    replications: 500
    process:
      model: {name: arfima}
    scenarios:
      d=0.05: {parameters: {d: 0.05, sigma: 1.0}}
      d=0.10: {parameters: {d: 0.1, sigma: 1.0}}
      d=0.15: {parameters: {d: 0.15, sigma: 1.0}}
      d=0.20: {parameters: {d: 0.2, sigma: 1.0}}
      d=0.25: {parameters: {d: 0.25, sigma: 1.0}}
      d=0.30: {parameters: {d: 0.3, sigma: 1.0}}
      d=0.35: {parameters: {d: 0.35, sigma: 1.0}}
      d=0.40: {parameters: {d: 0.4, sigma: 1.0}}
      d=0.45: {parameters: {d: 0.45, sigma: 1.0}}
    parameters: [d]
    statistics: [bias, sd, rmse]
    rows:
      d=0.05:
        ecf_simulated:
          400: "0.000 0.056 0.056"
        ecf_oracle:
          400: "-0.005 0.050 0.050"
        mle:
          400: "-0.015 0.040 0.043"
      d=0.10:
        ecf_simulated:
          400: "0.002 0.054 0.054"
        ecf_oracle:
          400: "-0.004 0.047 0.047"
        mle:
          400: "-0.015 0.040 0.043"
      d=0.15:
        ecf_simulated:
          400: "0.004 0.049 0.049"
        ecf_oracle:
          400: "-0.004 0.044 0.045"
        mle:
          400: "-0.016 0.040 0.043"
      d=0.20:
        ecf_simulated:
          400: "0.003 0.047 0.047"
        ecf_oracle:
          400: "-0.004 0.045 0.045"
        mle:
          400: "-0.016 0.040 0.043"
      d=0.25:
        ecf_simulated:
          400: "0.000 0.046 0.046"
        ecf_oracle:
          400: "-0.006 0.044 0.044"
        mle:
          400: "-0.017 0.039 0.043"
      d=0.30:
        ecf_simulated:
          400: "-0.003 0.048 0.048"
        ecf_oracle:
          400: "-0.007 0.046 0.047"
        mle:
          400: "-0.017 0.039 0.043"
      d=0.35:
        ecf_simulated:
          400: "-0.006 0.050 0.051"
        ecf_oracle:
          400: "-0.009 0.049 0.050"
        mle:
          400: "-0.019 0.039 0.043"
      d=0.40:
        ecf_simulated:
          400: "-0.013 0.051 0.052"
        ecf_oracle:
          400: "-0.013 0.051 0.052"
        mle:
          400: "-0.021 0.037 0.043"
      d=0.45:
        ecf_simulated:
          400: "-0.022 0.047 0.052"
        ecf_oracle:
          400: "-0.021 0.048 0.052"
        mle:
          400: "-0.027 0.034 0.043"
  "3.1":
    replications: 500
    process:
      model: {name: mucogarch, delta: 0.1}
      driver: {name: compound_poisson, rate: 4.0, jump_sd: 0.5, brownian_variance: 1.0}
      parameters: {A: [[0.85, 0.1], [-0.1, 0.75]], B: [[-0.6075, 0.0125], [0.0125, -0.605]], C: [[1.0, 0.5], [0.5, 1.5]]}
    scenarios:
      example 3.6.2: {}
    parameters: [A11, A12, A21, A22, B11, B12, B22, C11, C12, C21, C22]
    statistics: [bias, sd]
    rows:
      example 3.6.2:
        gmm lags=10:
          1000: "-0.112 0.173 0.028 0.203 0.050 0.188 -0.124 0.222 -0.054 0.322 0.011 0.286 -0.109 0.415 0.046 0.434 0.037 0.327 0.034 0.324 0.112 0.442"
          5000: "-0.050 0.118 0.035 0.142 -0.005 0.172 -0.058 0.130 0.002 0.189 0.002 0.195 -0.072 0.239 0.025 0.296 0.018 0.244 0.017 0.244 0.072 0.309"
          10000: "-0.030 0.105 0.038 0.126 -0.012 0.100 -0.052 0.134 -0.005 0.180 -0.004 0.175 -0.038 0.231 0.018 0.282 0.018 0.214 0.017 0.209 0.043 0.268"
          20000: "-0.020 0.093 0.039 0.110 -0.017 0.099 -0.034 0.114 -0.006 0.162 -0.010 0.157 -0.039 0.207 0.013 0.228 0.025 0.175 0.024 0.175 0.029 0.224"
          50000: "-0.011 0.081 0.036 0.092 -0.032 0.061 -0.026 0.092 -0.001 0.137 -0.007 0.134 -0.022 0.162 0.022 0.179 0.023 0.168 0.022 0.168 0.022 0.187"
          100000: "-0.003 0.077 0.035 0.087 -0.036 0.055 -0.024 0.086 -0.003 0.131 -0.007 0.130 -0.018 0.169 0.013 0.178 0.022 0.152 0.022 0.153 0.016 0.162"
