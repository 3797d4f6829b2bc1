"""The work of the tools `grid`, `residual`, `profile` and `model`, loaded only when they run."""
