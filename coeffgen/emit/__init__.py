"""From a request to files: one render function, one formatter a language, and the build."""
