"""Tables, figures, sentences and pages, made from results."""
