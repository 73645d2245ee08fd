"""Studies that compare methods: what to run, running it, storing it, and its tables."""
