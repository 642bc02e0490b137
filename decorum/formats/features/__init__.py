"""What the readers of feature models share: the tree, and Boolean rules with their wording."""
