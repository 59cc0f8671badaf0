"""Generated colonies and simulated players, for the demo, the tests and the benchmarks."""
