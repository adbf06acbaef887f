defaults:
  - /dataset@_global_.dataset: twitter
  - _self_

name: twitter_one_knapsack
title: Twitter, one knapsack
application: twitter
objective: sqrt-features
knapsacks: [time]
size: 15
per_group: 5
x_name: budget
grid: [0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0]
