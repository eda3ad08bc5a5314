# A wide and long search, for any problem: graft run evolve --profile thorough
population: 400
generations: 1000
elitism: 4
