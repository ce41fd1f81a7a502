"""Many stations: one recipe for all, and pooling them as a region."""
