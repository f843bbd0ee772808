"""The yearly figures: flows, the census, and healthy years lost."""
