"""A question's life as a job: its options, where it runs, its folder and its answer."""
