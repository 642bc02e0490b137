"""What the classical strategies share: orderings, reasons, nogoods and the path of choices."""
