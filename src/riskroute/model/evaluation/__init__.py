"""The plain evaluator: slow and obvious, and alone in turning flights into figures."""
