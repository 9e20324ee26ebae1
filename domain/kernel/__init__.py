"""What every concept needs: days, exact numbers, events, messages and errors."""
