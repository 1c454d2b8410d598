"""The default where the exact method is too slow: annealing along the front."""
