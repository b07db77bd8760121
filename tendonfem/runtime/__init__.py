"""What every package needs: errors, progress, printing, child processes and the version."""
