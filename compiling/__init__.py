"""What makes the compiled build. It is no part of the wheel, and the product never imports it."""
