"""What only earlier releases need, so that their programs and stored work keep working.

Start at `names`, which makes every released name import, by the table in `moved.txt`.
`chains` recognises the releases' checkpoints, with the help of `probes` and `dsge_probes`.
The rest are adapters and constants that the table points to. New code never uses them.
"""
