"""The kernel that walks a triangulation. It builds on the cones' kernel."""
