"""Maximum simulated likelihood for the study's seven models. Start at `estimation`."""
