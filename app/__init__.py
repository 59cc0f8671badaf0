"""AngryAnts: the service, its command line and its algorithms."""
