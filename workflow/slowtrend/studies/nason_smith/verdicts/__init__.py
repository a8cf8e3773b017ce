"""Our results against the published ones. Published numbers enter here, and nowhere before."""
