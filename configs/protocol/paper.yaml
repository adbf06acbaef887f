# The paper as printed. The keys down to top_up are the fields of barrier.Protocol.
name: paper
k_rule: membership
r_rule: rank
barrier_epsilon: 0.1
baseline_epsilon: 0.1
guess_rule: powers
stop_rule: target
order: index
size_eviction: always
top_up: false

# The arguments of the builders in experiments/applications.py. A mean_cost of null leaves costs unscaled.
instances:
  graph:
    directed: true
    communities: louvain
    # cost = base + max(floor, min(degree, cap) - free)
    degree_cost: {base: 1, floor: 0, cap: null, free: 6}
    mean_cost: 0.05
  video:
    leave_out: [v16]
    entropy_per_budget: 20
  yelp:
    clients: null
    km_per_budget: 100
    least_groups: 0  # empty groups make up this number; they count in the k of the rule `groups`
    mean_cost: null
  twitter:
    divide_by_words: false
    count_repeats: false  # whether a word that a tweet repeats scores each time, and counts in its length
    calendar_days: false  # whether time is counted in whole days
    least_groups: 0
    mean_cost: 0.2
  movies:
    early_year: 1990
    late_year: 2004
    mean_cost: 0.1
