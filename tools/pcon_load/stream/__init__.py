"""From a file or a pipe to blocks of lines."""
