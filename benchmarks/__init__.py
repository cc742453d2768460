"""Speed and memory, measured. `make bench` prints the table of docs/performance.md."""
