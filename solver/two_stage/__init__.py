"""All that needs the shape of Figielska (2007): parallel machines that share resources, then testers."""
