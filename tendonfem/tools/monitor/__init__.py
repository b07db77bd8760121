"""Find a break in months of a tendon's frequencies."""
