"""What only earlier releases need, so that their programs and stored work keep working.

Start at `names`, which makes every released name import, by the table in `moved.txt`.
`chains` recognises the releases' checkpoints. New code uses nothing else in this package.
"""
