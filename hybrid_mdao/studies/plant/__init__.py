"""What the studies share whose plant has dispatch and finance."""
