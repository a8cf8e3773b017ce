"""The main paper's tables, figures and computed sentences.

Start at `catalogue`, which gives each exhibit to a module here. That module's `build` makes it.
`headline` and `prose` compute what the documents say in words.
"""
