# Every file in this folder adds its `properties` to the config's schema. An object takes no keys but
# its own, and needs them all unless it lists `required`. A `description` completes "... is not".
shapes:
  - &count {type: integer, minimum: 1}
  - &draws {type: integer, minimum: 50}
  - &steps {type: integer, minimum: 30}
  - &particles {type: integer, minimum: 1, maximum: 1000000}
  - &positive {type: number, exclusiveMinimum: 0}
  - &probability {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  - &quarter {type: string, pattern: '^\d{4}Q[1-4]$', description: a quarter such as 1981Q4}
  - &vintage {type: string, pattern: '^(\d{4}Q[1-4]|current)$', description: current or a quarter such as 2019Q2}
  - &pair {type: array, items: {type: number, minimum: -20, maximum: 20}, minItems: 2, maxItems: 2}
  - &forecasts {enum: [mean, median]}
  - &units {enum: [log, compounded]}
  - &lag {enum: [next, same]}
  - &missing_h4 {enum: [forecast, skip]}
  - &sampler {enum: [random_walk, hamiltonian]}
  - &chi {type: object, required: [], properties: {degrees: *positive, scale: *positive}}
  - &sample
    type: object
    properties: {vintage: *vintage, first: *quarter, last: *quarter, initial_log_variance: *pair}
  - &priors
    type: object
    required: []
    properties:
      rho:
        type: object
        required: []
        properties:
          mean: {type: number, minimum: -1, maximum: 1}
          sd: *positive
          lower: {type: number, minimum: -1, exclusiveMaximum: 1}
          upper: {type: number, exclusiveMinimum: -1, maximum: 1}
      lambda:
        type: object
        required: []
        properties:
          mean: {type: number, minimum: 0, maximum: 1}
          sd: *positive
          lower: {type: number, minimum: 0, exclusiveMaximum: 1}
          upper: {type: number, exclusiveMinimum: 0, maximum: 1}
      sigma_v: *chi
      sigma_eta: *chi
      sigma_psi:
        type: object
        required: []
        properties:
          shape_per_quarter: *positive
          scale_per_quarter: *positive
          applies_to: {enum: [sd, variance]}

properties:
  scale: {type: string}
  seed: {type: integer, minimum: 0}
  data:
    type: object
    properties:
      dir: {type: [string, "null"]}
      cache: {type: string, minLength: 1}
      refresh: {type: boolean}
      mirror: {type: [string, "null"], pattern: '^https?://', description: an http or https address}
      timeout: *positive
      retries: {type: integer, minimum: 0, maximum: 10}
      if_unavailable: {enum: [simulate, error]}
  samples: {type: object, properties: {cpi: *sample, pgdp: *sample}}
  readings:
    type: object
    properties: {forecasts: *forecasts, units: *units, lag: *lag, missing_h4: *missing_h4}
  priors: *priors
  sampler: *sampler
  checkpoint_seconds: {type: number, exclusiveMinimum: 0, maximum: 45}
  pilot:
    type: object
    properties:
      from_hamiltonian: {type: array, items: {enum: [re, si, si_common]}}
      warm_start_steps: {type: integer, minimum: 0}
      warm_start_particles: *particles
      particles: *particles
      groups: *count
      steps: *steps
      threads: *count
  screening:
    type: object
    properties:
      enabled: {type: boolean}
      particles: {type: array, items: *particles, minItems: 1}
      margin: {type: number, minimum: 3}
      recheck_every: {type: integer, minimum: 0}
  calibration:
    type: object
    properties:
      target_sd: *positive
      first: *particles
      most: *particles
      growth: {type: number, minimum: 0, maximum: 1}
      replications: {type: integer, minimum: 10}
  random_walk: {type: object, properties: {chains: *count, steps: {type: integer, minimum: 300}}}
  hamiltonian:
    type: object
    properties:
      chains: *count
      burn_in: *draws
      draws: {type: integer, minimum: 50, maximum: 20000}
      duration: *positive
  thinning: {type: object, properties: {cost_ratio: {type: number, minimum: 0}}}
  mdd:
    type: object
    properties:
      truncation: *probability
      other_truncations: {type: array, items: *probability}
      importance_draws: *draws
      importance_particle_multiple: {type: integer, minimum: 1, maximum: 100}
  states:
    type: object
    properties: {draws: {type: [integer, "null"], minimum: 50}, coverage: *probability}
  modes: {type: object, properties: {starts: {type: integer, minimum: 2}, burn_in: *draws, draws: *draws}}
  si_common:
    type: object
    properties:
      check_steps: {type: integer, anyOf: [{const: 0}, {minimum: 300}], description: 0 or a count of at least 300}
      state_particles: *particles
      state_draws: *draws
  sensitivity:
    type: object
    properties:
      chains: *count
      draws: *draws
      second_try: {type: integer, minimum: 1, maximum: 10}
      state_draws: *draws
      variants:
        type: object
        propertyNames: {pattern: '^\w+$', description: "a name of letters, digits and underscores"}
        additionalProperties:
          type: object
          required: []
          properties:
            title: {type: string}
            forecasts: *forecasts
            units: *units
            lag: *lag
            missing_h4: *missing_h4
            vintage: *vintage
            first: *quarter
            last: *quarter
            priors: *priors
            samples: {type: array, items: {enum: [cpi, pgdp]}, minItems: 1}
  reconstruction:
    type: object
    properties:
      chains: *count
      draws: *draws
      second_try: {type: integer, minimum: 1, maximum: 10}
      state_draws: *draws
  sbc:
    type: object
    properties:
      data_sets: {type: integer, minimum: 10}
      quarters: {type: integer, minimum: 12}
      particles: *particles
      steps: {type: integer, minimum: 1500}
      ranks: {type: integer, minimum: 4, maximum: 49}
  check:
    type: object
    properties:
      all_medians_within: *positive
      most_medians_within: *positive
      most_medians: {type: integer, minimum: 0, maximum: 26}
      acf_within: *positive
      acf_share: {type: number, minimum: 0, maximum: 1}
      thinning: {type: boolean}
  benchmark:
    type: object
    properties: {python: {type: [string, "null"]}, steps: {type: integer, minimum: 300}}
  latest:
    type: object
    required: [samples, models, sampler, draws, target]
    properties:
      samples:
        type: object
        minProperties: 1
        additionalProperties:
          type: object
          required: []
          oneOf: [{required: [series]}, {required: [file]}]
          description: a sample with either a series or a file
          properties:
            series: {enum: [cpi, pgdp, pce, core_cpi, core_pce, hicp]}
            file: {type: string, minLength: 1}
            prices: {type: string, minLength: 1}
            column: {type: string}
            values: {enum: [index, annualised, quarterly, monthly, year-on-year]}
            core: {type: string, minLength: 1}
            core_column: {type: string}
            biased: {type: array, items: {type: string}}
            seasonal: {enum: [auto, adjust, none]}
            horizons: {type: object, additionalProperties: {type: string}}
            target: {type: number}
            models: &trend_models {type: array, items: {enum: [monthly, joint, re, si, si_common, ucsv]}, minItems: 1, uniqueItems: true}
            first_quarter: *quarter
            sheet: {type: string}
            first: *quarter
            last: *quarter
            initial_log_variance: *pair
      models: *trend_models
      monthly_first: *quarter
      sampler: *sampler
      draws: {type: [integer, "null"], minimum: 50, maximum: 20000}
      target: {type: [number, "null"]}
