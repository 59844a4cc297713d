"""The life of an announcement, from draft to release and correction. It knows no kind of content."""
