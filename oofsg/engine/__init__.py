"""The level loop, and the budgets, executors and selection around it. Private."""
