"""Board profiles. They are installed as compactopt_host.profiles."""
