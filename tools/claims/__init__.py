"""Every claim of a diagnosis, on every design, under every truth. `make calibrate` runs them."""
