"""What the tables of a survey mean: which series are forecasts of inflation, and of what.

Start at `read`. It splits each table into `series`, lets `forecasts` decide what each one is, and has
`questions` read the answers. They end in a `monthly` record and a quarterly `record`.
"""
