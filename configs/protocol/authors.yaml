# The authors' released code, as it runs. paper.yaml explains the keys.
name: authors
k_rule: groups
r_rule: limit-times-k
barrier_epsilon: 0.5
baseline_epsilon: 0.2
guess_rule: multiples
stop_rule: overflow
order: insertion
size_eviction: last-resort
top_up: true

instances:
  graph:
    directed: false
    communities: released
    degree_cost: {base: 0, floor: 1, cap: 20, free: 6}
    mean_cost: 0.2
  video:
    leave_out: []
    entropy_per_budget: 20
  yelp:
    clients: 100
    km_per_budget: 100
    least_groups: 6
    mean_cost: 0.2
  twitter:
    divide_by_words: true
    count_repeats: true
    calendar_days: true
    least_groups: 6
    mean_cost: 0.2
  movies:
    early_year: 1985
    late_year: 2004
    mean_cost: 0.1
