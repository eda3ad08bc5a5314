# A rough answer, for trying settings out: graft run evolve --profile quick
population: 30
generations: 50
