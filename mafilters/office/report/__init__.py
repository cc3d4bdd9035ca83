"""The page that is read before a trend is published."""
