"""What python-flint lacks: number fields, polynomial matrices, multi-modular lifting."""
