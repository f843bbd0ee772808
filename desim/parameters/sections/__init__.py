"""The parameters, with a module for each subject."""
