# The config of the folder beside it, which must never be regenerated: it stands for results that users have stored.
seed: 1
scenarios:
  - label: fbm
    driver: {name: fbm, hurst: 0.8}
    estimators: [yule_walker, qml]
  - label: heavy tails
    driver: {name: gamma, shape: 0.5}
    noise: {name: student_t, df: 9}
    estimators: least_squares
model: arch_liquidity
parameters: {alpha0: 1, alpha1: 0.1, l1: 0.5}
sample_sizes: [100]
replications: 12
