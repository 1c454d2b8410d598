"""Edge assembly crossover (Nagata and Kobayashi, 2013), for long routes that may skip sites."""
