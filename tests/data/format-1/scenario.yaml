name: format-1
description: "A small sweep that is kept to stand for every folder of format version 1."
model: maury
seed: 5
parameters:
  b: 9e-5
  gamma: 1
  curve: ricker
  natural_mortality: [0.2, 0.2, 0.2, 0.2]
  fishing_mortality: [0.08, 0.08, 0.8, 0.8]
  maturity: [1, 1, 1, 0]
  l_inf: 25
  growth_rate: 0.9
  t0: -1
  weight_scale: 0.0001
  weight_power: 3
  noise: 0.2
  noise_form: density
  noise_autocorrelation: 0
  plus_group: false
  fishing_before_spawning: [0, 0, 0, 0]
  natural_before_spawning: [0, 0, 0, 0]
table: data/table.csv
sample:
  method: random
  size: 2
  vary:
    a: {uniform: [3, 6]}
replicates: 3
common_noise: false
time:
  end: 4
  step: 1
  burn_in: 0
series: [ssb]
summaries: [final_ssb, mean_catch]
analyses: {quantiles: {}}
figures: none
