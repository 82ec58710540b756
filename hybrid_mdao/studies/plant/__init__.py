"""The studies of a plant with dispatch and finance: what sizing and co-design share."""
