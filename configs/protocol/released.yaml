# The authors' released script. It is `authors`, but where there is one knapsack its barrier method is the routine in
# experiments/released.py, which never checks the budget. Rows with `feasible` false are an exhibit, not solutions.
defaults:
  - authors
  - _self_

name: released
routine: released
