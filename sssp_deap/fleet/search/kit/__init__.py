"""What a user's own algorithm is built from: drafts, encodings and their operators."""
