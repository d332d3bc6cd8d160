"""The exceptions. Their messages are those of the command."""


class Error(Exception):
    """Anything that Abreast reports. By itself, it means a fault in Abreast or a solve that could not be run."""


class InputError(Error, ValueError):
    """The instance, the plan or an option is not valid."""


class FileError(Error, OSError):
    """A file could not be read or written."""
