"""The paper's local methods, which take each ant by itself."""
