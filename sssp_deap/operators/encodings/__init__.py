"""How an individual stands for a plan: by a start for each request, or by their order."""
