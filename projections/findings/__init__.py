"""What is on record and a clerk should look at."""
