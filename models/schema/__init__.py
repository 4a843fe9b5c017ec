"""What a publication, a model and a model set are."""
