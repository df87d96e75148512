"""The commands, and the stages that the workflow runs."""
