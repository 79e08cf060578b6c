"""What a cluster needs: requests, and the state of its jobs."""
