"""Computing versions of the consensus, and reading them."""
