"""Find the chapters, and run notebooks in kernels."""
