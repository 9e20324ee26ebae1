"""What mutations take. Each input knows the fact that it stands for."""
