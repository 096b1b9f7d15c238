"""Tables and figures. They read a design or a certificate, and compute no theory."""
