"""Private. The events by which running work reports its progress, and the displays for them."""
