"""Decision files: reading them, the ones that ship, and help with writing one."""
