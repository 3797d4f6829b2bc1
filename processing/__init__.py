"""Tools: files and parameters in; files, plots and perhaps a draft dataset out."""
