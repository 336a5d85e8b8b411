"""Opens and saves files safely. This package knows file formats, and nothing of models."""
