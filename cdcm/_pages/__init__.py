"""The pages that people read. They take their figures from the model, on one shared kit."""
