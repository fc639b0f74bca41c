"""pmd tells a make-to-order factory what to build today."""
