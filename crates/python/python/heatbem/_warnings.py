"""The kinds of warning."""


class AccuracyWarning(UserWarning):
    """A reason to doubt the results. The command prints the same after `warning:`."""


class FileWarning(UserWarning):
    """A part of the problem was changed in reading it or has no effect, or a result file is locked."""
