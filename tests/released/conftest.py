# The recorded lessons have no outputs for nbval to compare.
collect_ignore_glob = ["*.ipynb"]
