"""Files in, drafts or releases out."""
