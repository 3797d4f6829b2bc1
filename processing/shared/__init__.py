"""What several tools use: reading their inputs, projecting, gridding and drawing."""
