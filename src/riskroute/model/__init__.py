"""The problem, the plan and the evaluator."""
