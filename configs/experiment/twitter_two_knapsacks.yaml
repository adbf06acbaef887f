defaults:
  - /dataset@_global_.dataset: twitter
  - _self_

name: twitter_two_knapsacks
title: Twitter, two knapsacks
application: twitter
objective: sqrt-features
knapsacks: [time, length]
size: 15
per_group: 5
x_name: budget
grid: [0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0]
