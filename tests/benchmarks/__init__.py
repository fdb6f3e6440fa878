"""The package beside its peers. Run by `make bench`; book/speed.md gives the method."""
