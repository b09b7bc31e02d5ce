"""Making a comparison's runs, here or on workers, and keeping the finished ones."""
