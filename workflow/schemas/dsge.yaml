shapes:
  - &count {type: integer, minimum: 1}
  - &several {type: integer, minimum: 2}
  - &particles {type: integer, minimum: 32, maximum: 1000000}
properties:
  dsge:
    type: object
    properties:
      vintage: {type: string, pattern: '^(\d{4}-\d\d-\d\d|current)$', description: 'a date in quotes, such as "2007-09-01", or current'}
      sampler: {enum: [random_walk, hamiltonian]}
      modes:
        type: object
        properties: {linear_steps: *count, hops: {type: integer, minimum: 0}}
      hamiltonian:
        type: object
        properties: {burn_in: {type: integer, minimum: 25}, draws: {type: integer, minimum: 24}}
      posterior_draws:
        type: object
        properties: {evidence: {type: integer, minimum: 24}, economy: *several, roots: *count}
      search:
        type: object
        properties: {linear_steps: *count, rounds: {type: integer, minimum: 0}, particles: *particles}
      chains: *count
      chain:
        type: object
        properties:
          steps: {type: integer, minimum: 30}
          particles: *particles
          proposal: {enum: [guided, paper]}
      evidence:
        type: object
        properties: {importance_draws: {type: integer, minimum: 25}, particles: *particles}
      likelihood:
        type: object
        properties: {particles: *particles, replications: *several}
      smoother:
        type: object
        properties: {particles: *particles, draws: *several}
      response_draws: *count
