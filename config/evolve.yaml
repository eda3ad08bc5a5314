# The settings of the command "evolve". Save this file and the next run uses them; a run that follows takes them up at
# its next generation. To see that, start `graft run evolve --profile watch` and edit away.
# `graft help evolve` lists the keys, and docs/evolve.md explains them.

problem:
  use: rastrigin          # or one-max, knapsack, or one that another plugin adds
  rastrigin:
    dimensions: 10
  one-max:
    length: 100
  # knapsack:
  #   file: items.csv     # relative to this file

population: 100
generations: 300
elitism: 1                # how many of the best pass on unchanged
seed: 1                   # the same seed and settings give the same result
# target: 0.001           # stop once the best fitness is this good

selection:
  use: tournament         # or roulette, rank
  tournament:
    size: 3               # 1 is no selection at all; more converges sooner

# Each problem brings a crossover and mutations that fit it. Those named here apply to every problem, and a problem that
# they do not fit is rejected: blend and gaussian need real numbers, flip needs bits.
# crossover: uniform      # or one-point, blend
crossover-rate: 0.9
# mutations:
#   - gaussian: {rate: 0.1, sigma: 0.001}    # frequent small steps
#   - gaussian: {rate: 0.03, sigma: 0.1}     # and rare jumps
