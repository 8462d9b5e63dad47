"""Plans for a fleet: checked ones, drafts to edit, and their evaluation."""
