"""What an export holds, and which part of it was asked for."""
