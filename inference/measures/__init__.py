"""What a posterior says about frequency, coupling and direction."""
