"""The four replications: `nason_smith`, the main paper, and `ucsv`, `news_noise` and `dsge`.

No study imports another, and the tool imports none of them. Start at a study's own folder.
`verdict_rule` is how all of them judge a published number, and `numbers` how they store one.
"""
