"""Plans bulk cargo, keeps the accepted plan, and follows the work."""
