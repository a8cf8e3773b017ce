"""What `report.destination` needs to replace one run by another.

Start at `manifest`, which tells our files from the user's. `unlisted` does so for the releases that
wrote none, and `switch` puts the new files in place at one stroke.
"""
