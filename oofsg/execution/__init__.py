"""Private. Runs tasks on the graphs, on threads or on a cluster, within budgets."""
