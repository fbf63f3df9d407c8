"""What all pages stand on: the session, styled parts, and browser components."""
