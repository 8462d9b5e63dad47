"""Plans: checked ones, drafts to edit, and what they are judged by."""
