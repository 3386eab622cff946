"""Keep the people of one table apart, and read what it says of each."""
