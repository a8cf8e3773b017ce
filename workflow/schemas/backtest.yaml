properties:
  backtest:
    type: object
    required: [models, earliest_origin, refit_every, draws, jobs]
    properties:
      models: {type: array, items: {enum: [monthly, joint, re, si, si_common, ucsv]}, minItems: 1, uniqueItems: true}
      earliest_origin: {type: string, pattern: '^\d{4}Q[1-4]$', description: a quarter such as 1992Q1}
      refit_every: {type: integer, minimum: 1}
      monthly_refit_every: {type: integer, minimum: 1}
      draws: {type: integer, minimum: 50, maximum: 20000}
      jobs: {type: integer, minimum: 1}
