"""What users give us, checked once: labels, weights, committees and marks; and our warnings."""
