"""Opens and saves files safely. It knows formats, and nothing of models."""
