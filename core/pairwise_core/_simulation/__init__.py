"""The mathematics of the long jobs. Scheduling them is the worker's business."""
