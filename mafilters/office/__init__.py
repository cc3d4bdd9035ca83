"""What an office needs around a trend: files, reports and releases. It loads when first used."""
