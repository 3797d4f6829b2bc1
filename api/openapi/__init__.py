"""The parts of the OpenAPI document that follow from the themes."""
