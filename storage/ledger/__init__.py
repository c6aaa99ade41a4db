"""What people have said: a type for each kind, the journal that keeps them, and which are of one delivery."""
