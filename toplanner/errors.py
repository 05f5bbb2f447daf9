"""Errors, split by who can fix them."""


class ToplannerError(Exception):
    """Base of every error that toplanner raises on purpose. Its message is fit to show."""


class InputError(ToplannerError, ValueError):
    """The user can fix it: a file, a setting or an option is wrong."""


class ServiceError(ToplannerError):
    """The operator can fix it: a server, a worker or the disk failed."""


class SolverError(ToplannerError):
    """Only the developers can fix it: a solver contradicted itself or the checker."""


def describe(error: BaseException) -> str:
    """One line for a user, also for an error that nobody foresaw."""
    if isinstance(error, ToplannerError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Try fewer places."
    return f"Something went wrong in toplanner ({type(error).__name__}: {error})."
