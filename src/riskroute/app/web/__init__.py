"""HTTP: who may ask, what they may ask, and how they are answered."""
