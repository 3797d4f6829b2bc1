"""The map as pictures: a Web Map Service, and PNG tiles."""
