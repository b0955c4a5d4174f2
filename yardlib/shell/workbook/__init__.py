"""What a chapter works with: its inputs and shared results, and a way to show them."""
