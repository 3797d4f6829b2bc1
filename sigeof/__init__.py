"""Settings, routes, the `sigeof` command and the private local stack."""
