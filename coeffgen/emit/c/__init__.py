"""C: lookup modules, and filters specialised to one stencil."""
