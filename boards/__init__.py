"""Board profiles. This folder is installed as compactopt_host.profiles."""
