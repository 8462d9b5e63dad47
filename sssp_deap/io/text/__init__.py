"""Files as bytes, text and documents, whatever they are about."""
