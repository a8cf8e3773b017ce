"""Constants that a release had and today's code does not use. `moved.txt` says whose they were."""

FORECASTERS = {
    "UCSV-SW": "UCSV-SW",
    "re": "Rational expectations",
    "si": "Sticky information",
    "survey": "Survey",
    "random_walk": "Random walk",
}
