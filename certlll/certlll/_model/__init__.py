"""What users build and hold: events, instances, inputs and certificates."""
