"""The private PostGIS and Redis of a home, and the processes that `sigeof up` runs on them."""
