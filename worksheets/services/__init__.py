"""Every write: one function for each thing that a person does. Each checks role and state for itself."""
